import type { RawSocket } from '../socket-port.ts'
import { fromArray, toArray } from '../system/bytes.ts'
import type { Machine } from './machine.ts'

/** A connection for the served page. */
export function openSocket({ system }: Machine, port: number): RawSocket {
  const closed = new AbortController()
  const connection = system.connect({ address: '127.0.0.1', port }, closed.signal)
  // A failure to connect or to write shows in the next read.
  let written: Promise<unknown> = connection.catch(() => {})
  return {
    read: async () => fromArray((await (await connection).read()) ?? new Uint8Array()),
    write(bytes) {
      written = written.then(async () => (await connection).write(toArray(bytes))).catch(() => {})
    },
    // After what is waiting to be written, such as a WebSocket's last frame, has had its turn.
    close: () => void setTimeout(() => closed.abort()),
  }
}
