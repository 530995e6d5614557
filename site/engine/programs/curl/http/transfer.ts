// The state of one attempt at one URL, across its redirects.
import type { Address } from '../../../system/addresses.ts'
import type { Bytes } from '../../../system/bytes.ts'
import { type Operation, type RequestKind, requestKinds } from '../arguments/settings.ts'
import type { Session } from '../session.ts'
import type { Url } from '../url.ts'
import type { Body } from './body.ts'
import type { Dechunker } from './chunked.ts'
import type { Decoder } from './decoders.ts'

/** What the head of a response says about the rest of it. */
export interface Response {
  status: number
  /** What Content-Length says, if it counts. */
  size?: number
  dechunker?: Dechunker
  /** Whether a Transfer-Encoding overrides Content-Length. */
  hasTransferCoding?: boolean
  /** In the order in which they are undone. */
  decoders: Decoder[]
  /** Whether the connection ends with this response. */
  closes?: boolean
  location?: Bytes
  /** Whether its Content-Range starts where -C asked. */
  resumes?: boolean
}

/** Where a response goes. */
export interface Sink {
  /** Gets each line of a head or trailer, with its line end. */
  header(line: Bytes): Promise<void>
  body(bytes: Bytes): Promise<void>
}

export type Moment = 'lookedUp' | 'connected' | 'sent' | 'answered'

/** What -w and --retry want to know afterwards. */
export interface Facts {
  effectiveUrl: Bytes
  redirectUrl?: Bytes
  status: number
  version?: string
  contentType?: Bytes
  /** Those of the last response, with names in lower case. */
  headers: [name: Bytes, value: Bytes][]
  retryAfter?: number
  modifiedAt?: number
  local?: Address
  remote?: Address
  connects: number
  redirects: number
  requestBytes: number
  headerBytes: number
  /** These two count for the last request only. */
  uploaded: number
  downloaded: number
  /** In milliseconds. The time to each `Moment` is summed over all the requests. */
  times: Partial<Record<Moment | 'redirected' | 'total', number>>
}

export class Transfer {
  readonly session: Session
  readonly operation: Operation
  readonly output: Sink
  readonly facts: Facts = {
    ...{ effectiveUrl: '', status: 0, headers: [], times: {}, connects: 0, redirects: 0 },
    ...{ requestBytes: 0, headerBytes: 0, uploaded: 0, downloaded: 0 },
  }
  /** Aborts when time is up, or when the task ends. */
  readonly signal: AbortSignal
  url: Url = { scheme: 'http', host: '', path: '/' }
  firstUrl: Url | undefined
  kind: RequestKind = 'get'
  body: Body | undefined
  response: Response | undefined
  login: { user: Bytes; password?: Bytes } | undefined
  referer: Bytes | undefined
  /** The host in a Host header that the user gave. Cookies are matched to it, not to the URL's. */
  cookieHost: Bytes | undefined
  cookiesSet = 0
  resumeFrom: number
  readonly range: Bytes | undefined
  metOldHttp = false
  expectationFailed = false
  readonly #stop = new AbortController()
  #requestStarted = 0
  #marked = new Set<Moment>()

  constructor(session: Session, operation: Operation, output: Sink) {
    this.session = session
    this.operation = operation
    this.output = output
    this.signal = AbortSignal.any([session.task.signal, this.#stop.signal])
    this.referer = operation.referer
    this.resumeFrom = operation.resumeFrom ?? 0
    this.range = this.resumeFrom ? `${this.resumeFrom}-` : operation.range
  }

  get method(): Bytes {
    const { method, kind } = this.operation
    return method ?? requestKinds[kind === 'head' ? kind : this.kind].method
  }

  get usesJar(): boolean {
    return this.operation.cookieJar !== undefined || this.operation.cookieFiles.length > 0
  }

  get isAtFirstHost(): boolean {
    return this.url.host.toLowerCase() === this.firstUrl?.host.toLowerCase()
  }

  /** Whether credentials may go to the present URL. */
  get isTrusted(): boolean {
    const isAtFirstPort = (this.url.port ?? 80) === (this.firstUrl?.port ?? 80)
    return this.operation.trustRedirects || (this.isAtFirstHost && isAtFirstPort)
  }

  get requestMs(): number {
    return Math.floor(performance.now() - this.#requestStarted)
  }

  startRequest(): void {
    Object.assign(this.facts, { headers: [], uploaded: 0, downloaded: 0 })
    this.response = undefined
    this.cookiesSet = 0
    this.resumeFrom = this.operation.resumeFrom ?? 0
    this.#requestStarted = performance.now()
    this.#marked = new Set()
  }

  mark(moment: Moment): void {
    if (this.#marked.has(moment)) return
    this.#marked.add(moment)
    const { times } = this.facts
    times[moment] = (times[moment] ?? 0) + performance.now() - this.#requestStarted
  }

  abort(reason: Error): void {
    this.#stop.abort(reason)
  }
}
