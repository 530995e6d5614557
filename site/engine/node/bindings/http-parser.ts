// What Node's C++ adds around llhttp: gathering the head, its size limit and the server's clocks.
import { browser } from '../browser.ts'
import { facts } from '../library.ts'
import { refuse } from '../output.ts'
import { type Listener, Llhttp } from './llhttp.ts'

type Callback = ((...args: unknown[]) => unknown) | null | undefined

const kinds = { REQUEST: 1, RESPONSE: 2 }
/** Node stores its callbacks on the parser, under these numbers. */
const slots = {
  kOnMessageBegin: 0,
  kOnHeaders: 1,
  kOnHeadersComplete: 2,
  kOnBody: 3,
  kOnMessageComplete: 4,
  kOnExecute: 5,
  kOnTimeout: 6,
}
const pausedForUpgrade = 22

class HTTPParser {
  [slot: number]: Callback
  /** When the message under way began, or 0 between messages. */
  startedAt = 0
  hasHead = false
  #llhttp: Llhttp | undefined
  #connections: ConnectionsList | undefined
  #buffer: Uint8Array = new Uint8Array()
  #thrown: { error: unknown } | undefined
  #overflowed = false
  #isRunning = false

  initialize(
    type: number,
    _resource: unknown,
    mostBytes: number,
    lenient: number,
    list?: ConnectionsList,
  ): void {
    if (lenient) refuse('Lenient HTTP parsing')
    // A parser that is in the middle of a call cannot be freed, so it stays until the worker ends.
    if (!this.#isRunning) this.close()
    const limit = mostBytes || Number(facts.options['--max-http-header-size'])
    this.#llhttp = new Llhttp(type, this.#listener(type === kinds.REQUEST, limit))
    this.#overflowed = this.hasHead = false
    // A connection that never sends anything must time out too.
    this.startedAt = browser.performance.now()
    this.#connections = list
    list?.parsers.add(this)
  }

  execute(bytes: Uint8Array): number | Error | undefined {
    const llhttp = this.#llhttp as Llhttp
    this.#buffer = bytes
    this.#isRunning = true
    const { code, parsed } = llhttp.execute(bytes)
    this.#isRunning = false
    if (code === pausedForUpgrade) llhttp.call('resume_after_upgrade')
    return this.#failure(llhttp, code, parsed) ?? parsed
  }

  finish(): Error | undefined {
    return this.#llhttp && this.#failure(this.#llhttp, this.#llhttp.call('finish'), 0)
  }

  getCurrentBuffer(): Uint8Array {
    return this.#buffer
  }

  remove(): void {
    this.#connections?.parsers.delete(this)
  }

  close(): void {
    this.#llhttp?.free()
    this.#llhttp = undefined
  }

  // Node pauses the socket as well, which is enough.
  free(): void {}
  pause(): void {}
  resume(): void {}

  #failure(llhttp: Llhttp, code: number, bytesParsed: number): Error | undefined {
    const thrown = this.#thrown
    this.#thrown = undefined
    if (thrown) throw thrown.error
    if (code === 0 || llhttp.call('get_upgrade')) return undefined
    const overflow = { code: 'HPE_HEADER_OVERFLOW', reason: 'Header overflow' }
    const cause = this.#overflowed ? overflow : llhttp.describe(code)
    return Object.assign(new Error('Parse Error'), { bytesParsed }, cause)
  }

  /** A throw must not unwind through the WebAssembly, which would leave its stack in disorder. */
  #call(slot: number, ...args: unknown[]): number {
    try {
      const result = this[slot]?.(...args)
      return slot === slots.kOnHeadersComplete ? Number(result) || 0 : 0
    } catch (error) {
      this.#thrown = { error }
      return -1
    }
  }

  #listener(isRequest: boolean, limit: number): Listener {
    let head = { url: '', status: '', bytes: 0, fields: [] as string[] }
    const count = (text: string): number => {
      head.bytes += text.length
      this.#overflowed = head.bytes >= limit
      return this.#overflowed ? -1 : 0
    }
    /** Names and values alternate, and either may come in pieces. */
    const add = (text: string, isValue: boolean): number => {
      const goesOn = head.fields.length % 2 === (isValue ? 0 : 1)
      head.fields.push((goesOn ? head.fields.pop() : '') + text)
      return count(text)
    }
    const takeFields = (): string[] =>
      head.fields.splice(0).map((text) => text.replace(/[ \t]+$/, ''))
    return {
      begin: () => {
        head = { url: '', status: '', bytes: 0, fields: [] }
        this.startedAt = browser.performance.now()
        this.hasHead = false
        return this.#call(slots.kOnMessageBegin)
      },
      url: (text) => count(text) || (Object.assign(head, { url: head.url + text }) && 0),
      status: (text) => count(text) || (Object.assign(head, { status: head.status + text }) && 0),
      field: (text) => add(text, false),
      value: (text) => add(text, true),
      head: (status, isUpgrade, keepAlive) => {
        this.hasHead = true
        head.bytes = 0
        const get = (name: string): unknown => this.#llhttp?.call(`get_${name}`)
        const line = isRequest
          ? [get('method'), head.url, undefined, undefined]
          : [undefined, undefined, status, head.status]
        const version = [get('http_major'), get('http_minor')]
        return this.#call(
          slots.kOnHeadersComplete,
          ...version,
          takeFields(),
          ...line,
          isUpgrade,
          keepAlive,
        )
      },
      body: (bytes) => this.#call(slots.kOnBody, Buffer.from(bytes)),
      complete: () => {
        this.startedAt = 0
        const trailers = takeFields()
        return (
          (trailers.length > 0 && this.#call(slots.kOnHeaders, trailers, '')) ||
          this.#call(slots.kOnMessageComplete)
        )
      },
    }
  }
}

class ConnectionsList {
  readonly parsers = new Set<HTTPParser>()

  all(): HTTPParser[] {
    return [...this.parsers]
  }

  idle(): HTTPParser[] {
    return this.all().filter(({ startedAt }) => startedAt === 0)
  }

  active(): HTTPParser[] {
    return this.all().filter(({ startedAt }) => startedAt > 0)
  }

  expired(headersMs: number, requestMs: number): HTTPParser[] {
    const late = this.active().filter(({ startedAt, hasHead }) => {
      const isOver = (ms: number): boolean => ms > 0 && browser.performance.now() - startedAt > ms
      return isOver(requestMs) || (!hasHead && isOver(headersMs))
    })
    for (const parser of late) parser.startedAt = 0
    return late
  }
}

const leniency = { kLenientNone: 0, kLenientAll: 1, kLenientHeaderValueRelaxed: 1 }

export const httpParser = {
  HTTPParser: Object.assign(HTTPParser, kinds, slots, leniency, { HPE_PAUSED: 21 }),
  ConnectionsList,
}
