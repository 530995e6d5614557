// Runs this curl on an imitated machine whose connections are real sockets.
import { once } from 'node:events'
import { connect } from 'node:net'
import type { Address, Connection } from '../../../system/addresses.ts'
import { type Bytes, toArray } from '../../../system/bytes.ts'
import { type Channel, createPipe } from '../../../system/channels.ts'
import { Disk } from '../../../system/disk.ts'
import { SystemError } from '../../../system/errors.ts'
import { System } from '../../../system/system.ts'
import type { Task } from '../../../system/task.ts'
import { curl } from '../curl.ts'

export interface Setup {
  /** It connects to no others. */
  ports: number[]
  files?: Record<string, Bytes>
  stdin?: Bytes
  env?: Record<string, string>
  /** In place of real sockets. */
  connect?: System['connect']
}

export interface Started {
  task: Task
  disk: Disk
  /** Both stdout and stderr. */
  output: Channel
  /** Rejects with whatever the program threw. */
  ended: Promise<number | string>
}

export const fileSeconds = 1_700_000_000

export function startImitation(args: Bytes[], setup: Setup): Started {
  const { ports, files = {}, stdin = '', env = {} } = setup
  const disk = new Disk()
  disk.mkdir('/home')
  for (const [name, content] of Object.entries(files)) {
    disk.mkdirAll(`/home/${name}`.replace(/\/[^/]*$/, ''))
    disk.writeFile(`/home/${name}`, toArray(content))
    disk.set(disk.stat(`/home/${name}`), { mtimeMs: fileSeconds * 1000 })
  }
  const system = new System({
    disk,
    programs: new Map(),
    connect(to, signal) {
      if (setup.connect) return setup.connect(to, signal)
      if (!ports.includes(to.port)) throw new RangeError(`Port ${to.port} is not the test's own`)
      // The test's ports are held for IPv4 alone.
      if (to.address === '::1') throw new RangeError("::1 is not the test's own")
      return connectForReal(to, signal)
    },
  })
  const input = createPipe()
  const output = createPipe()
  const descriptors = new Map([input.reader, output.writer, output.writer].entries())
  const { promise: failed, reject } = Promise.withResolvers<never>()
  const options = { args: ['curl', ...args], env: new Map(Object.entries(env)), cwd: '/home' }
  const task = system.start(curl, { ...options, descriptors }, reject)
  // curl need not read it all.
  const writing = input.writer.hold().write(stdin, task.signal)
  writing.catch(() => {}).then(() => input.writer.release())
  return { task, disk, output: output.reader.hold(), ended: Promise.race([failed, task.done]) }
}

export async function readToEnd(channel: Channel): Promise<Bytes> {
  const { signal } = new AbortController()
  let all = ''
  for (let bytes = ' '; bytes; all += bytes) bytes = await channel.read(signal, 65_536)
  return all
}

async function connectForReal(to: Address, signal: AbortSignal): Promise<Connection> {
  const socket = connect({ host: to.address, port: to.port, noDelay: true, allowHalfOpen: true })
  const close = (): void => void socket.destroy()
  const fail = (error: NodeJS.ErrnoException): never => {
    const { code } = error
    throw new SystemError(code === 'ECONNREFUSED' || code === 'EPIPE' ? code : 'ECONNRESET')
  }
  signal.addEventListener('abort', close)
  socket.on('error', () => {}).on('close', () => signal.removeEventListener('abort', close))
  await once(socket, 'connect').catch(fail)
  const pieces = socket.iterator({ destroyOnReturn: false })
  return {
    local: { address: socket.localAddress as string, port: socket.localPort as number },
    remote: to,
    read: () => pieces.next().then(({ value }) => value, fail),
    write: (bytes) =>
      new Promise<void>((resolve, reject) => {
        socket.write(bytes, (error) => (error ? reject(error) : resolve()))
      }).catch(fail),
    close,
  }
}
