import { type Segment, windowBytes } from '../node/messages.ts'
import type { Address, Connection } from '../system/addresses.ts'
import { nextEvent } from '../system/channels.ts'
import { SystemError } from '../system/errors.ts'
import type { Network, Socket } from './network.ts'

/** A socket for a program that runs in the kernel, such as curl. */
export function connect(network: Network, to: Address, signal: AbortSignal): Connection {
  signal.throwIfAborted()
  const inbox: Segment[] = []
  const changes = new EventTarget()
  const changed = (): boolean => changes.dispatchEvent(new Event('change'))
  let room = windowBytes
  let isOver = false
  let socket!: Socket

  const accepted = network.connect(to, (own) => {
    socket = own
    socket.onSegment = (segment) => {
      if (segment.kind === 'read') room += segment.bytes
      else inbox.push(segment)
      isOver ||= segment.kind === 'reset'
      changed()
    }
  })
  if (!accepted) throw new SystemError('ECONNREFUSED')

  function close(): void {
    signal.removeEventListener('abort', close)
    socket.close()
    inbox.splice(0, inbox.length, { kind: 'end' })
    isOver = true
    changed()
  }
  signal.addEventListener('abort', close)

  return {
    local: socket.local,
    remote: socket.remote,
    close,
    async read() {
      while (!inbox[0]) await nextEvent(changes, 'change', signal)
      const [next] = inbox
      if (next.kind === 'reset') throw new SystemError('ECONNRESET')
      if (next.kind !== 'data') return undefined
      inbox.shift()
      socket.send({ kind: 'read', bytes: next.bytes.length })
      return next.bytes
    },
    async write(bytes) {
      for (let start = 0; start < bytes.length; ) {
        while (room <= 0 && !isOver) await nextEvent(changes, 'change', signal)
        if (isOver)
          throw new SystemError(inbox.some(({ kind }) => kind === 'end') ? 'EPIPE' : 'ECONNRESET')
        const part = bytes.slice(start, start + Math.min(room, 65_536))
        room -= part.length
        start += part.length
        socket.send({ kind: 'data', bytes: part })
      }
    },
  }
}
