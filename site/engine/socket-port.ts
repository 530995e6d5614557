// Carries a `RawSocket` to another thread or frame. Nothing is read until it is asked for, so a flood
// waits in the server.
import type { RawSocket } from '../../scripts/core/terminals/raw-socket.ts'

export type { RawSocket }

type Order = { type: 'read' | 'close' } | { type: 'write'; bytes: string }

/** The end that uses the socket. */
export function borrowSocket(port: MessagePort): RawSocket {
  const order = (message: Order): void => port.postMessage(message)
  let reading: PromiseWithResolvers<string> | undefined
  let isClosed = false
  const fail = (): void => reading?.reject(new Error('The connection failed.'))
  port.onmessage = ({ data }) => (typeof data === 'string' ? reading?.resolve(data) : fail())
  return {
    read() {
      reading = Promise.withResolvers()
      if (isClosed) fail()
      else order({ type: 'read' })
      return reading.promise
    },
    write: (bytes) => order({ type: 'write', bytes }),
    close() {
      isClosed = true
      order({ type: 'close' })
      fail()
    },
  }
}

/** The end that has it. */
export function lendSocket(port: MessagePort, socket: RawSocket): void {
  port.onmessage = async ({ data: order }: MessageEvent<Order>) => {
    if (order.type === 'write') socket.write(String(order.bytes))
    else if (order.type === 'read') port.postMessage(await socket.read().catch(() => null))
    else {
      socket.close()
      port.close()
    }
  }
}
