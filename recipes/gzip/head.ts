import { type ServerResponse, validateHeaderValue } from 'node:http'
import { setGivenHeaders } from './before-head.ts'

type Response = ServerResponse & { _implicitHeader?: () => void }

/** Changes to a head. `undefined` removes a header. */
export type HeaderChanges = Record<string, string | number | undefined>

/**
 * Makes `writeHead` wait for `send`, so that headers can still change. To the
 * handler the head looks sent, and is as final as it would be without us.
 */
export class HeldHead {
  readonly #res: Response
  readonly #writeHead
  #held: { status: number; reason: string } | undefined
  #sent = false
  #sendFollows = false
  #locked = false

  constructor(res: Response) {
    this.#res = res
    this.#writeHead = res.writeHead
    res.writeHead = this.#hold.bind(this)
  }

  get written(): boolean {
    return this.#sent || this.#held !== undefined
  }

  /** Goes through `res.writeHead`, as Node does, since others hook it. */
  imply(sendFollows = false): void {
    this.#sendFollows = sendFollows
    if (!this.written) this.#res.writeHead(this.#res.statusCode)
    if (this.#held) this.#res.statusCode = this.#held.status
  }

  send(changes: HeaderChanges): void {
    const res = this.#res
    if (this.#held) setReason(res, this.#held.reason)
    this.#held = undefined
    this.#sent = true
    // Middleware further out has yet to see this head, and may add to it.
    this.#showSent(false)
    for (const name in changes) {
      const value = changes[name]
      if (value === undefined) res.removeHeader(name)
      else res.setHeader(name, value)
    }
    this.#writeHead.call(res, res.statusCode)
    this.#showSent(true)
  }

  #hold(status: number, reason?: unknown, headers?: unknown): ServerResponse {
    const res = this.#res
    this.#requireNotHeld()
    // Node has the right error for both of these.
    if (this.#sent || !(status >= 100 && status < 1000)) {
      const args = [status, reason, headers]
      const result = Reflect.apply(this.#writeHead, res, args)
      this.#showSent(true)
      return result
    }
    const message = typeof reason === 'string' ? reason : reasonOf(res)
    if (message) validateHeaderValue('statusMessage', message)
    setGivenHeaders(res, headers ?? reason)
    res.statusCode = Math.trunc(status)
    setReason(res, message)
    this.#held = { status: res.statusCode, reason: message }
    // Locking is slow, and needless if the handler gets no turn before `send`.
    if (!this.#sendFollows) this.#lock()
    return res
  }

  #lock(): void {
    const res = this.#res
    const guard =
      <Args extends unknown[], Result>(method: (...args: Args) => Result) =>
      (...args: Args): Result => {
        this.#requireNotHeld()
        return method.apply(res, args)
      }
    res.setHeader = guard(res.setHeader)
    res.appendHeader = guard(res.appendHeader)
    res.removeHeader = guard(res.removeHeader)
    // express-session calls this whenever Node itself has no head yet.
    res._implicitHeader = this.imply.bind(this)
    // Node's own is a getter, so an assignment alone cannot cover it.
    const sent = { configurable: true, writable: true, value: true }
    Object.defineProperty(res, 'headersSent', sent)
    this.#locked = true
  }

  #requireNotHeld(): void {
    if (!this.#held) return
    const message = 'Cannot set headers after they are sent to the client'
    throw Object.assign(new Error(message), { code: 'ERR_HTTP_HEADERS_SENT' })
  }

  #showSent(value: boolean): void {
    const res: { headersSent: boolean } = this.#res
    if (this.#locked) res.headersSent = value
  }
}

/** HTTP/2 has no status message, and warns if you touch it. */
function reasonOf(res: ServerResponse): string {
  return res.req.httpVersionMajor === 1 ? res.statusMessage : ''
}

function setReason(res: ServerResponse, reason: string): void {
  if (reason !== reasonOf(res)) res.statusMessage = reason
}
