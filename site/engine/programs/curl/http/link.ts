import type { Connection } from '../../../system/addresses.ts'
import { type Bytes, fromArray, toArray } from '../../../system/bytes.ts'
import { nextEvent } from '../../../system/channels.ts'
import { SystemError } from '../../../system/errors.ts'

/** A connection that can be asked whether it is ready, as curl asks a socket that never blocks. */
export class Link {
  readonly connection: Connection
  /** Whether the server's last response on it was HTTP/1.0. */
  speaksOldHttp = false
  isWriting = false
  writeFailure: unknown
  readonly #changes = new EventTarget()
  /** It reads one piece ahead and no further, so a slow reader slows the server. */
  #ahead: { bytes: Bytes } | { failure: unknown } | undefined

  constructor(connection: Connection) {
    this.connection = connection
    this.#readAhead()
  }

  /** Whether `take` has something to tell: bytes, the end or a failure. */
  get isReadable(): boolean {
    return this.#ahead !== undefined
  }

  get hasBytes(): boolean {
    return this.#ahead !== undefined && 'bytes' in this.#ahead && this.#ahead.bytes !== ''
  }

  /** For when it is readable. Returns '' at the end. */
  take(most: number): Bytes | SystemError {
    const ahead = this.#ahead ?? { bytes: '' }
    if ('failure' in ahead) {
      if (ahead.failure instanceof SystemError) return ahead.failure
      throw ahead.failure
    }
    if (ahead.bytes.length > most) this.#ahead = { bytes: ahead.bytes.slice(most) }
    else if (ahead.bytes) this.#readAhead()
    return ahead.bytes.slice(0, most)
  }

  send(bytes: Bytes): void {
    this.isWriting = true
    this.connection
      .write(toArray(bytes))
      .catch((failure: unknown) => {
        this.writeFailure = failure
      })
      .then(() => {
        this.isWriting = false
        this.#wake()
      })
  }

  /** Waits until a read or a write has finished, or for `ms` at most. */
  async change(signal: AbortSignal, ms = Number.POSITIVE_INFINITY): Promise<void> {
    const timer = ms < 2 ** 31 ? setTimeout(() => this.#wake(), ms) : undefined
    await nextEvent(this.#changes, 'change', signal).finally(() => clearTimeout(timer))
  }

  #readAhead(): void {
    this.#ahead = undefined
    this.connection
      .read()
      .then(
        (array) => ({ bytes: array ? fromArray(array) : '' }),
        (failure: unknown) => ({ failure }),
      )
      .then((ahead) => {
        this.#ahead = ahead
        this.#wake()
      })
  }

  #wake(): void {
    this.#changes.dispatchEvent(new Event('change'))
  }
}
