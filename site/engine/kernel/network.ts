// Loopback: who listens where, and the two ends of each TCP connection.
import type { Protocol, Segment } from '../node/messages.ts'
import { type Address, hears, isTaken, portKey } from '../system/addresses.ts'

export interface Listener {
  protocol: Protocol
  at: Address
  onConnection(socket: Socket): void
  onDatagram(bytes: Uint8Array, from: Address): void
}

/** One end of a connection. */
export class Socket {
  readonly local: Address
  readonly remote: Address
  onSegment = (_segment: Segment): void => {}
  #peer: Socket = this
  #unread = 0
  #hasEnded = false
  #isClosed = false

  constructor(local: Address, remote: Address, peer?: Socket) {
    this.local = local
    this.remote = remote
    if (!peer) return
    this.#peer = peer
    peer.#peer = this
  }

  send(segment: Segment): void {
    const peer = this.#peer
    if (this.#isClosed || (segment.kind === 'end' && this.#hasEnded)) return
    if (segment.kind === 'read') this.#unread -= segment.bytes
    if (segment.kind === 'data') peer.#unread += segment.bytes.length
    this.#hasEnded ||= segment.kind === 'end'
    this.#isClosed = segment.kind === 'reset'
    if (!peer.#isClosed) peer.onSegment(segment)
    // As in TCP, sending to a socket that has closed is answered with a reset.
    else if (segment.kind === 'data') this.onSegment({ kind: 'reset' })
  }

  /** As in TCP, closing with bytes unread is a reset. */
  close(): void {
    this.send({ kind: this.#unread > 0 ? 'reset' : 'end' })
    this.#isClosed = true
  }
}

export class Network {
  onPortsChange = (): void => {}
  readonly #listeners = new Map<string, Listener>()
  #lastPort = 40_000

  get ports(): string[] {
    return [...this.#listeners.keys()]
  }

  /** Returns the function that stops listening, or nothing if the address is taken. */
  listen(listener: Listener): (() => void) | undefined {
    const key = portKey(listener.protocol, listener.at)
    if (isTaken(this.ports, listener.protocol, listener.at)) return undefined
    this.#listeners.set(key, listener)
    this.onPortsChange()
    return () => {
      this.#listeners.delete(key)
      this.onPortsChange()
    }
  }

  /** `prepare` gets the caller's end before the listener hears of it. False if it is refused. */
  connect(wanted: Address, prepare: (socket: Socket) => void): boolean {
    const to = {
      ...wanted,
      address: { '0.0.0.0': '127.0.0.1', '::': '::1' }[wanted.address] ?? wanted.address,
    }
    const listener = this.#find('tcp', to)
    if (!listener) return false
    this.#lastPort = this.#lastPort < 60_000 ? this.#lastPort + 2 : 40_000
    const from = { address: to.address.includes(':') ? '::1' : '127.0.0.1', port: this.#lastPort }
    const socket = new Socket(from, to)
    prepare(socket)
    // A socket that listens on `::` sees an IPv4 address in IPv6's form.
    const isMapped = listener.at.address === '::' && !to.address.includes(':')
    const seen = (it: Address): Address =>
      isMapped ? { ...it, address: `::ffff:${it.address}` } : it
    listener.onConnection(new Socket(seen(to), seen(from), socket))
    return true
  }

  /** False if nobody listens. */
  sendDatagram(bytes: Uint8Array, from: Address, to: Address): boolean {
    const listener = this.#find('udp', to)
    listener?.onDatagram(bytes, from)
    return listener !== undefined
  }

  #find(protocol: Protocol, { address, port }: Address): Listener | undefined {
    const matches = ({ at, protocol: kind }: Listener): boolean =>
      kind === protocol && at.port === port && hears(at.address, address)
    return [...this.#listeners.values()].find(matches)
  }
}
