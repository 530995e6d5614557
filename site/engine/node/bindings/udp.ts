// The socket under `dgram.Socket`.
import type { Address } from '../../system/addresses.ts'
import { errno } from '../errors.ts'
import { receive, send } from '../kernel.ts'
import { refusal } from '../output.ts'
import { describeAddress, Handle, handles } from './handle.ts'
import { requireLoopback } from './names.ts'

const mostBytes = 65_507

class UDP extends Handle {
  onmessage = (_bytes: number, _handle: UDP, _data?: Uint8Array, _from?: object): void => {}
  #isReceiving = false

  bind(address: string, port: number): number {
    return this.assign('udp', address, port) || this.occupy('udp')
  }

  bind6 = this.bind

  connect(address: string, port: number): number {
    requireLoopback(address)
    this.remote = { address, port }
    return 0
  }

  connect6 = this.connect

  disconnect(): number {
    this.remote = undefined
    return 0
  }

  /** Returns the length plus one, which tells Node that the datagram was sent at once. */
  send(
    _request: unknown,
    list: Uint8Array[],
    _count: number,
    port: unknown,
    address: string,
  ): number {
    const to = typeof port === 'number' ? { address, port } : (this.remote as Address)
    requireLoopback(to.address)
    const bytes = new Uint8Array(Buffer.concat(list))
    if (bytes.length > mostBytes) return errno('EMSGSIZE')
    const from = {
      address: to.address.includes(':') ? '::1' : '127.0.0.1',
      port: Number(this.local?.port),
    }
    send({ type: 'datagram', id: this.id, from, to, bytes })
    return bytes.length + 1
  }

  send6 = this.send

  recvStart(): number {
    this.#isReceiving = true
    this.setActive(true)
    return 0
  }

  recvStop(): number {
    this.#isReceiving = false
    this.setActive(false)
    return 0
  }

  getSendQueueSize = (): number => 0
  getSendQueueCount = (): number => 0

  /** A datagram without a sender means that nobody listens where the last one was sent. */
  take(bytes: Uint8Array, from?: Address): void {
    this.later(() => {
      if (!this.#isReceiving) return
      if (from) this.onmessage(bytes.length, this, Buffer.from(bytes), describeAddress(from))
      else if (this.remote) this.onmessage(errno('ECONNREFUSED'), this)
    })
  }
}

const settings = 'open bufferSize setBroadcast setTTL setMulticastTTL setMulticastLoopback'
for (const name of `${settings} setMulticastInterface addMembership dropMembership`.split(' ')) {
  Object.assign(UDP.prototype, { [name]: refusal(`A UDP socket's ${name}`) })
}

receive({
  datagram({ id, bytes, from }) {
    const socket = handles.get(id)
    if (socket instanceof UDP) socket.take(bytes, from)
  },
})

export const udpWrap = { UDP, SendWrap: class {} }
