import { type Address, isLoopback, isTaken, portKey } from '../../system/addresses.ts'
import { context } from '../async-context.ts'
import { errno } from '../errors.ts'
import { loop } from '../event-loop.ts'
import { launch, newId, send } from '../kernel.ts'
import type { Protocol } from '../messages.ts'

/** The sockets that are open, by id. */
export const handles = new Map<number, Handle>()

/** What TCP and UDP sockets have in common. */
export class Handle {
  id = newId()
  fd = -1
  local: Address | undefined
  remote: Address | undefined
  /** Its callbacks run in the async context that it was made in. */
  readonly #frame = context.frame
  #wantsRef = true
  #isActive = false
  #key = ''

  getAsyncId(): number {
    return this.id
  }

  ref(): void {
    this.#wantsRef = true
    this.setActive(this.#isActive)
  }

  unref(): void {
    this.#wantsRef = false
    this.setActive(this.#isActive)
  }

  hasRef(): boolean {
    return this.#wantsRef
  }

  getsockname(into: object): number {
    return fillIn(into, this.local)
  }

  getpeername(into: object): number {
    return fillIn(into, this.remote)
  }

  close(done?: () => void): void {
    if (handles.delete(this.id)) send({ type: 'close', id: this.id })
    launch.ports = launch.ports.filter((key) => key !== this.#key)
    this.setActive(false)
    if (done) loop.queueClose(done)
  }

  /** As in libuv, only a socket that is waiting for something keeps the process alive. */
  protected setActive(isActive: boolean): void {
    this.#isActive = isActive
    loop.setRef(this, isActive && this.#wantsRef)
  }

  protected later(callback: () => void): void {
    loop.queue(() => {
      context.frame = this.#frame
      callback()
    })
  }

  protected assign(protocol: Protocol, address: string, port: number): number {
    if (!isLoopback(address)) return errno('EADDRNOTAVAIL')
    this.local = { address, port }
    while (port === 0 && (this.local.port === 0 || isTaken(launch.ports, protocol, this.local))) {
      this.local.port = 32_768 + Math.floor(Math.random() * 28_000)
    }
    return 0
  }

  /** The answer is needed at once, so it comes from this process's copy of the kernel's list. */
  protected occupy(protocol: Protocol): number {
    const at = this.local as Address
    if (isTaken(launch.ports, protocol, at)) return errno('EADDRINUSE')
    this.#key = portKey(protocol, at)
    launch.ports.push(this.#key)
    handles.set(this.id, this)
    send({ type: 'listen', id: this.id, protocol, at })
    return 0
  }
}

export function describeAddress({ address, port }: Address): object {
  return { address, family: address.includes(':') ? 'IPv6' : 'IPv4', port }
}

function fillIn(into: object, known?: Address): number {
  if (!known) return errno('ENOTCONN')
  Object.assign(into, describeAddress(known))
  return 0
}
