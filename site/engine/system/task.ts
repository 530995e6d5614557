import type { Address, Connection } from './addresses.ts'
import { type Bytes, decode } from './bytes.ts'
import { type Access, type Channel, EndlessDevice, FileChannel, NullDevice } from './channels.ts'
import type { Disk } from './disk.ts'
import { SystemError, Unavailable } from './errors.ts'

/** A program's whole life. It resolves with its exit code. */
export type Program = (task: Task) => Promise<number>

/** An exit code, or the name of the signal that ended the task. */
export type Ending = number | `SIG${string}`

export interface TaskOptions {
  /** The program's name comes first. */
  args: Bytes[]
  env: Map<Bytes, Bytes>
  cwd: string
  descriptors: Map<number, Channel>
}

/** What a task can use of the `System` that runs it. */
export interface TaskHost {
  readonly disk: Disk
  /** By name, as the shell would find them on `PATH`. */
  readonly programs: ReadonlyMap<string, Program>
  /** The running tasks, by process id. */
  readonly tasks: ReadonlyMap<number, Task>
  /** To a loopback address. Rejects with ECONNREFUSED. The signal closes the connection. */
  connect(to: Address, signal: AbortSignal): Promise<Connection>
  start(program: Program, options: TaskOptions, onFailure: (error: unknown) => void): Task
  breathe(): Promise<void>
}

const harmless = ['SIGCHLD', 'SIGCONT', 'SIGURG', 'SIGWINCH']

/** One process. Whatever it waits for through these methods rejects once it has been killed. */
export class Task {
  readonly system: TaskHost
  readonly pid: number
  readonly args: Bytes[]
  readonly env: Map<Bytes, Bytes>
  cwd: string
  /** Returns true for a signal that the program deals with itself. */
  onSignal: ((name: string) => boolean) | undefined
  ending: Ending | undefined
  readonly #descriptors = new Map<number, Channel>()
  readonly #life = new AbortController()
  readonly #ended = Promise.withResolvers<Ending>()
  /** Aborts when the task ends. */
  readonly signal: AbortSignal = this.#life.signal
  readonly done: Promise<Ending> = this.#ended.promise

  constructor(system: TaskHost, pid: number, { args, env, cwd, descriptors }: TaskOptions) {
    this.system = system
    this.pid = pid
    this.args = args
    this.env = new Map(env)
    this.cwd = cwd
    for (const [fd, channel] of descriptors) this.setDescriptor(fd, channel)
  }

  get descriptors(): Map<number, Channel> {
    return new Map(this.#descriptors)
  }

  descriptor(fd: number): Channel {
    this.signal.throwIfAborted()
    const channel = this.#descriptors.get(fd)
    if (!channel) throw new SystemError('EBADF')
    return channel
  }

  /** Without a channel, it closes the descriptor. */
  setDescriptor(fd: number, channel?: Channel): void {
    const before = this.#descriptors.get(fd)
    if (channel && this.ending === undefined) this.#descriptors.set(fd, channel.hold())
    else this.#descriptors.delete(fd)
    before?.release()
  }

  /** The absolute path for a name that the user typed. */
  resolve(name: Bytes): string {
    if (name === '') throw new SystemError('ENOENT')
    return name.startsWith('/') ? decode(name) : `${this.cwd}/${decode(name)}`
  }

  open(name: Bytes, access: Access = 'read'): Channel {
    const [, device] = /^\/dev\/(.+)/.exec(name) ?? []
    if (!device) return new FileChannel(this.system.disk, this.resolve(name), access)
    if (device === 'null') return new NullDevice()
    if (/^(zero|u?random)$/.test(device)) return new EndlessDevice(device !== 'zero')
    const standard = ['stdin', 'stdout', 'stderr'].indexOf(device)
    if (standard !== -1) return this.descriptor(standard)
    if (/^fd\/\d+$/.test(device)) return this.descriptor(Number(device.slice(3)))
    throw new Unavailable(decode(name))
  }

  /** Some bytes, or '' at the end. */
  async read(from: number | Channel = 0, most = 65_536): Promise<Bytes> {
    await this.breathe()
    return this.#channel(from).read(this.signal, most)
  }

  async readAll(from: number | Channel = 0): Promise<Bytes> {
    let all = ''
    for (let bytes = await this.read(from); bytes; bytes = await this.read(from)) all += bytes
    return all
  }

  /** Writing to a pipe that nobody reads ends the task, unless it handles SIGPIPE. */
  async write(bytes: Bytes, to: number | Channel = 1): Promise<void> {
    await this.breathe()
    try {
      if (bytes) await this.#channel(to).write(bytes, this.signal)
    } catch (error) {
      if (error instanceof SystemError && error.code === 'EPIPE') this.kill('SIGPIPE')
      this.signal.throwIfAborted()
      throw error
    }
  }

  /** Await this in any loop that may be long, so that other tasks, timers and Stop get a turn. */
  async breathe(): Promise<void> {
    await this.system.breathe()
    this.signal.throwIfAborted()
  }

  async sleep(ms: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>()
    const timer = setTimeout(resolve, Math.min(ms, 2 ** 31 - 1))
    await this.wait(promise).finally(() => clearTimeout(timer))
  }

  /** Waits for anything else, such as another task's `done`. */
  wait<Value>(promise: Promise<Value>): Promise<Value> {
    const { signal } = this
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason)
      promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
      if (signal.aborted) abort()
      else signal.addEventListener('abort', abort)
    })
  }

  kill(name: `SIG${string}`): void {
    if (/^SIG(STOP|TSTP|TTIN|TTOU)$/.test(name)) throw new Unavailable(name)
    const handled = name !== 'SIGKILL' && this.onSignal?.(name)
    if (!handled && !harmless.includes(name)) this.end(name)
  }

  end(ending: Ending): void {
    if (this.ending !== undefined) return
    this.ending = ending
    this.#life.abort()
    for (const fd of this.descriptors.keys()) this.setDescriptor(fd)
    this.#ended.resolve(ending)
  }

  #channel(which: number | Channel): Channel {
    return typeof which === 'number' ? this.descriptor(which) : which
  }
}
