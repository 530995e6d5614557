// Keeps connections for later requests.
import type { Bytes } from '../../../system/bytes.ts'
import { nextEvent } from '../../../system/channels.ts'
import { Unavailable } from '../../../system/errors.ts'
import type { Task } from '../../../system/task.ts'
import type { Operation, Settings } from '../arguments/settings.ts'
import type { Printer } from '../printer.ts'
import type { Url } from '../url.ts'
import type { Link } from './link.ts'
import { Resolver, type Route, routeTo, withoutBrackets } from './resolver.ts'

/** The connections to one host and port. */
interface Bundle {
  slots: Set<Slot>
  /** Until a server has answered, -Z waits to learn whether it could multiplex. */
  hasAnswered: boolean
  /**
   * curl forgets a bundle when its last connection closes, unless it closed that one to make room.
   */
  isRemembered: boolean
  /** Stands in for the memory address that `-v` shows. */
  label: string
}

export interface Slot {
  id: number
  bundle: Bundle
  /** Only a request with the same key may use it again. */
  key: Bytes
  shownHost: Bytes
  link?: Link
  isReused: boolean
}

/** How many idle connections curl keeps, when it runs without -Z. */
const mostIdle = 5

export class Pool {
  readonly resolver: Resolver
  readonly #task: Task
  readonly #settings: Settings
  readonly #log: (text: Bytes) => void
  readonly #bundles = new Map<Bytes, Bundle>()
  readonly #releases = new EventTarget()
  /** The one that has been idle for longest comes first. */
  readonly #idle = new Set<Slot>()
  #nextId = 0

  constructor(task: Task, printer: Printer, settings: Settings) {
    this.#task = task
    this.#settings = settings
    this.#log = (text) => printer.info(text)
    this.resolver = new Resolver(this.#log)
  }

  /** A slot that has no link yet needs `connect`. Either way it must be released. */
  async acquire(url: Url, operation: Operation, signal: AbortSignal): Promise<[Slot, Route]> {
    const { parallel, parallelImmediate } = this.#settings
    for (let waited = false; ; waited = true) {
      this.#refuseProxy(operation)
      const route = routeTo(url, operation.connectTo, this.#log)
      const bundle = this.#bundleFor(route)
      if (bundle.slots.size > 0 && !bundle.hasAnswered && parallel && !parallelImmediate) {
        this.#log("Server doesn't support multiplex yet, wait")
        this.#log('No connections available.')
        await nextEvent(this.#releases, 'release', signal)
        continue
      }
      const key = `${url.host.toLowerCase()}:${url.port ?? 80}:${route.diverted}`
      const slot = this.#findIdle(bundle, key, url, operation) ?? this.#addSlot(bundle, key, route)
      if (waited) this.#log('Transfer was pending, now try another')
      return [slot, route]
    }
  }

  release(slot: Slot, keep: boolean): void {
    if (keep) this.#idle.add(slot)
    const [oldest] = this.#idle
    if (oldest && this.#idle.size > mostIdle && !this.#settings.parallel) {
      this.#log('Connection cache is full, closing the oldest one')
      this.#close(oldest)
      oldest.bundle.isRemembered = true
    }
    if (keep) this.#log(`Connection #${slot.id} to host ${slot.shownHost} left intact`)
    else this.#close(slot)
    this.#releases.dispatchEvent(new Event('release'))
  }

  #bundleFor({ host, port }: Route): Bundle {
    const name = `${host.toLowerCase()}:${port}`
    let bundle = this.#bundles.get(name)
    if (bundle?.isRemembered) this.#log(`Found bundle for host: ${bundle.label} [serially]`)
    else {
      const label = `0x55${Math.floor(Math.random() * 2 ** 36)
        .toString(16)
        .padStart(9, '0')}0`
      bundle = { slots: new Set(), hasAnswered: false, isRemembered: false, label }
      this.#bundles.set(name, bundle)
    }
    return bundle
  }

  #findIdle(
    bundle: Bundle,
    key: Bytes,
    { host }: Url,
    { version, family }: Operation,
  ): Slot | undefined {
    if (bundle.hasAnswered && !version) this.#log('Can not multiplex, even if we wanted to')
    for (const slot of bundle.slots) {
      if (!this.#idle.has(slot)) continue
      if (slot.link?.isReadable) {
        this.#log(`Connection ${slot.id} seems to be dead`)
        this.#close(slot)
      } else if (
        slot.key === key &&
        family !== (slot.link?.connection.remote.address.includes(':') ? 4 : 6)
      ) {
        this.#log(`Re-using existing connection #${slot.id} with host ${withoutBrackets(host)}`)
        this.#idle.delete(slot)
        slot.isReused = true
        return slot
      }
    }
    return undefined
  }

  #addSlot(bundle: Bundle, key: Bytes, { host, diverted }: Route): Slot {
    // Debian's build loses the name that --connect-to gave.
    const shownHost = diverted ? '(nil)' : host
    const slot = { id: this.#nextId++, bundle, key, shownHost, isReused: false }
    bundle.hasAnswered &&= bundle.isRemembered
    bundle.isRemembered = true
    bundle.slots.add(slot)
    return slot
  }

  #close(slot: Slot): void {
    this.#log(`Closing connection ${slot.id}`)
    slot.link?.connection.close()
    slot.bundle.slots.delete(slot)
    slot.bundle.isRemembered = slot.bundle.slots.size > 0
    this.#idle.delete(slot)
  }

  #refuseProxy({ noProxy }: Operation): void {
    const { env } = this.#task
    const exempting = ['no_proxy', 'NO_PROXY'].find((name) => env.get(name))
    const exempt = noProxy ?? env.get(exempting ?? '')
    if (noProxy === undefined && exempting) {
      this.#log(`Uses proxy env variable ${exempting} == '${exempt}'`)
    }
    const proxy = ['http_proxy', 'all_proxy', 'ALL_PROXY'].find((name) => env.get(name))
    if (proxy && exempt !== '*') throw new Unavailable(`The proxy in $${proxy}`)
  }
}
