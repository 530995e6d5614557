// The kernel's side of one worker that runs Node: a process's main thread, or another of its threads.
import {
  dispatch,
  type Handlers,
  type Launch,
  type ThreadNews,
  type ToKernel,
  type ToProcess,
} from '../node/messages.ts'
import { fromArray, toArray } from '../system/bytes.ts'
import { Unavailable } from '../system/errors.ts'
import type { Task } from '../system/task.ts'
import type { Machine } from './machine.ts'
import type { Socket } from './network.ts'
import { Thread } from './thread.ts'

export type Start = Pick<Launch, 'main' | 'argv' | 'execArgv' | 'env' | 'thread' | 'isTapped'>

const mostWorkers = 32

export class NodeWorker {
  /** The signals that the program listens for. */
  readonly traps = new Set<string>()
  /** Resolves with the exit code once all output is written. Rejects if it could not go on. */
  readonly exited: Promise<number>
  readonly #exit = Promise.withResolvers<number>()
  readonly #machine: Machine
  readonly #task: Task
  readonly #worker: Thread
  readonly #toParent: ((news: ThreadNews) => void) | undefined
  readonly #sockets = new Map<number, Socket>()
  /** What closes each socket or listener. */
  readonly #closers = new Map<number, () => void>()
  readonly #threads = new Map<number, NodeWorker>()
  readonly #idleWaiters: (() => void)[] = []
  #writing: Promise<unknown> = Promise.resolve()
  #lastId = 0

  constructor(machine: Machine, task: Task, start: Start, toParent?: (news: ThreadNews) => void) {
    if (machine.workers.size >= mostWorkers) {
      throw new Unavailable(`Running over ${mostWorkers} Node processes and threads`)
    }
    this.#machine = machine
    this.#task = task
    this.#toParent = toParent
    this.exited = this.#exit.promise
    this.#worker = new Thread(machine.setup.process, this.#exit.reject)
    const handlers = {
      ...this.#processHandlers(),
      ...this.#networkHandlers(),
      ...this.#threadHandlers(),
    }
    this.#worker.port.onmessage = ({ data }: MessageEvent<ToKernel>) => {
      try {
        dispatch(handlers, data)
      } catch (error) {
        this.#exit.reject(error)
      }
    }
    machine.workers.add(this)
    const { manifest, core, prepared } = machine.setup
    const { root } = machine.system.disk.inodes
    const own = {
      cwd: task.cwd,
      pid: task.pid,
      id: machine.system.nextPid(),
      ports: machine.network.ports,
    }
    this.post({ type: 'launch', launch: { ...start, ...own, root, manifest, core, prepared } })
  }

  get hasSockets(): boolean {
    return this.#closers.size > 0
  }

  /** Resolves when the output that has come so far is in its pipes. */
  get written(): Promise<unknown> {
    return this.#writing
  }

  post(message: ToProcess): void {
    this.#worker.port.postMessage(message)
  }

  /** Resolves when it has dealt with all that it has been sent. */
  idle(): Promise<void> {
    this.post({ type: 'tell-when-idle' })
    return new Promise((resolve) => this.#idleWaiters.push(resolve))
  }

  stop(code = 1): void {
    this.#worker.terminate()
    this.#machine.workers.delete(this)
    for (const thread of this.#threads.values()) thread.stop()
    for (const id of this.#closers.keys()) this.#close(id)
    for (const resolve of this.#idleWaiters.splice(0)) resolve()
    this.#writing.then(() => this.#exit.resolve(code))
  }

  #processHandlers(): Handlers<ToKernel> {
    const { system } = this.#machine
    const task = this.#task
    return {
      exit: ({ code }) => this.stop(code),
      idle: () => this.#idleWaiters.shift()?.(),
      trap: ({ name, on }) => (on ? this.traps.add(name) : this.traps.delete(name)),
      kill: ({ pid, name }) => {
        const target = system.tasks.get(pid)
        // The program has gone on by now, so it is too late for ESRCH.
        if (!target) throw new Unavailable(`Signalling a process that is not running, ${pid},`)
        this.#writing.then(() => target.kill(name)).catch(this.#exit.reject)
      },
      load: async ({ name }) =>
        this.post({ type: 'asset', name, content: await this.#machine.load(name) }),
      disk: ({ change, time }) => {
        system.disk.inodes.apply(change, time)
        this.#machine.tellWorkers({ type: 'disk', change, time }, this)
      },
      'read-stdin': async () =>
        this.post({ type: 'stdin', bytes: toArray(await task.read().catch(() => '')) }),
      output: ({ fd, bytes }) => {
        const report = (broken: boolean) => () =>
          this.post({ type: 'written', fd, bytes: bytes.length, broken })
        this.#writing = this.#writing
          .then(() => task.write(fromArray(bytes), fd))
          .then(report(false), report(true))
      },
    }
  }

  #networkHandlers(): Handlers<ToKernel> {
    const { network } = this.#machine
    return {
      listen: ({ id, protocol, at }) => {
        const stop = network.listen({
          protocol,
          at,
          onDatagram: (bytes, from) => this.post({ type: 'datagram', id, bytes, from }),
          onConnection: (socket) => {
            const { local, remote } = socket
            this.post({
              type: 'accept',
              listener: id,
              id: this.#adopt(--this.#lastId, socket),
              local,
              remote,
            })
          },
        })
        if (!stop)
          throw new Error(`listen EADDRINUSE: another process has just taken port ${at.port}`)
        this.#closers.set(id, stop)
      },
      connect: ({ id, to }) => {
        network.connect(to, (socket) => this.#adopt(id, socket))
        this.post({ type: 'connected', id, local: this.#sockets.get(id)?.local })
      },
      segment: ({ id, segment }) => this.#sockets.get(id)?.send(segment),
      close: ({ id }) => this.#close(id),
      datagram: ({ id, from, to, bytes }) =>
        network.sendDatagram(bytes, from, to) || this.post({ type: 'datagram', id, bytes }),
    }
  }

  #threadHandlers(): Handlers<ToKernel> {
    return {
      'start-thread': ({ id, data, main, argv, env }) => {
        const tell = (news: ThreadNews): void => this.post({ type: 'thread', id, news })
        const start = { main, argv, env, execArgv: [], thread: { data } }
        const thread = new NodeWorker(this.#machine, this.#task, start, tell)
        this.#threads.set(id, thread)
        thread.exited.then(
          (code) => this.#threads.delete(id) && tell({ kind: 'exit', code }),
          this.#exit.reject,
        )
      },
      'stop-thread': ({ id }) => this.#threads.get(id)?.stop(),
      thread: ({ id, news }) =>
        id === 0
          ? this.#toParent?.(news)
          : this.#threads.get(id)?.post({ type: 'thread', id: 0, news }),
    }
  }

  #adopt(id: number, socket: Socket): number {
    socket.onSegment = (segment) => this.post({ type: 'segment', id, segment })
    this.#sockets.set(id, socket)
    this.#closers.set(id, () => socket.close())
    return id
  }

  #close(id: number): void {
    this.#closers.get(id)?.()
    this.#closers.delete(id)
    this.#sockets.delete(id)
  }
}
