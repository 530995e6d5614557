// The kernel of one session. It runs in a worker that the sandboxed frame starts.
import { dispatch, type Handlers } from '../node/messages.ts'
import { lendSocket } from '../socket-port.ts'
import { Group } from './group.ts'
import { Machine } from './machine.ts'
import type { FromPage, ToPage } from './messages.ts'
import { nodeProgram } from './node-program.ts'
import { openSocket } from './raw-socket.ts'

function serve(page: MessagePort): void {
  const tell = (message: ToPage): void => page.postMessage(message)
  const groups = new Map<number, Group>()
  const waiting = new Map<string, PromiseWithResolvers<Blob | string>>()
  let machine: Machine

  function load(name: string): Promise<Blob | string> {
    const asset = waiting.get(name) ?? Promise.withResolvers()
    if (!waiting.has(name)) tell({ type: 'load', name })
    waiting.set(name, asset)
    return asset.promise
  }

  /**
   * Checks that a server's event loop runs, without making a request: it connects, sends nothing,
   * and waits for the server to close.
   */
  async function knock(port: number): Promise<void> {
    await new Promise<void>((resolve, reject) => {
      const accepted = machine.network.connect({ address: '127.0.0.1', port }, (socket) => {
        socket.onSegment = ({ kind }) => {
          if (kind === 'end') resolve(socket.close())
          if (kind === 'reset') reject()
        }
        queueMicrotask(() => socket.send({ kind: 'end' }))
      })
      if (!accepted) reject()
    })
  }

  const handlers: Handlers<FromPage> = {
    setup({ setup }) {
      machine = new Machine(setup, load, nodeProgram)
    },
    start: (start) => groups.set(start.id, new Group(machine, start, tell)),
    input: ({ id, text }) => groups.get(id)?.write(text),
    more: ({ id }) => groups.get(id)?.more(),
    kill: ({ id }) => groups.get(id)?.kill(),
    async knock({ id, port }) {
      const answered = await knock(port).then(
        () => true,
        () => false,
      )
      await Promise.all([...machine.workers].map((worker) => worker.written))
      await Promise.all([...groups.values()].map((group) => group.caughtUp()))
      tell({ type: 'knocked', id, answered })
    },
    connect: ({ port, line }) => lendSocket(line, openSocket(machine, port)),
    asset({ name, content }) {
      waiting.get(name)?.resolve(content)
      waiting.delete(name)
    },
  }
  page.onmessage = ({ data }: MessageEvent<FromPage>) => dispatch(handlers, data)
}

addEventListener('message', ({ ports: [page] }) => page && serve(page), { once: true })
