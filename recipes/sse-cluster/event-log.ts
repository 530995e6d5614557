// Events that every instance shares. Make one `new EventLog(redis, key)`.
// Publish with `log.append({ data })`, and serve `subscribe(log, req, res)`.
import { setTimeout } from 'node:timers/promises'
import { ClientOfflineError, type RedisClientType } from 'redis'
import { HttpError } from './http-error.ts'

/** Without `data`, an entry only gives a client a place to resume from. */
export interface Entry {
  id: string
  event?: 'reset'
  data?: string | undefined
}

export interface EventLogOptions {
  /** How many events to keep for clients that return. Default 1,000. */
  history?: number
  /** How long to keep them after the last one. Default one day. */
  ttlMs?: number
}

const BATCH = 100
const BLOCK_MS = 15_000
const RETRY_MS = 500
const STREAM_ID = /^\d{1,15}-\d{1,15}$/

/** A list of events in a Redis stream, which any instance can follow. */
export class EventLog {
  readonly #redis: RedisClientType
  readonly #watcher: RedisClientType
  readonly #key: string
  readonly #options: Required<EventLogOptions>
  /** Running reads by cursor. Clients that are level share one. */
  readonly #reads = new Map<string, Promise<Entry[] | undefined>>()
  readonly #sleepers = new Set<() => void>()
  readonly #closing = new AbortController()
  #wakings = 0

  /** Aborts when `close` is called. */
  readonly closed: AbortSignal = this.#closing.signal

  constructor(
    redis: RedisClientType,
    key: string,
    { history = 1000, ttlMs = 24 * 60 * 60 * 1000 }: EventLogOptions = {},
  ) {
    this.#redis = redis
    this.#key = key
    this.#options = { history, ttlMs }
    // A blocked connection can do nothing else, so waiting gets its own.
    this.#watcher = redis.duplicate()
    this.#watcher.on('error', () => {}) // `redis` reports the same outage.
    this.#watcher.connect().then(
      () => this.#watch(),
      () => {}, // Closed before it could connect.
    )
  }

  /** Resolves with the entry's id. Rejects with an `HttpError`: 500 or 503. */
  async append(fields: { data: string } | { start: '' }): Promise<string> {
    const { history, ttlMs } = this.#options
    const [id] = await this.#redis
      .multi()
      .xAdd(this.#key, '*', fields)
      .xTrim(this.#key, 'MAXLEN', history + 1) // One more, for the cursor.
      .pExpire(this.#key, ttlMs)
      .execTyped()
      .catch(notAppended)
    return id
  }

  /** Yields what comes after `lastId`, until an abort, `close` or an error. */
  async *follow(lastId: string, signal: AbortSignal): AsyncGenerator<Entry[]> {
    const stop = AbortSignal.any([signal, this.closed])
    let cursor = lastId
    if (!cursor) {
      cursor = await this.#newestId()
      yield [{ id: cursor }]
    }
    while (!stop.aborted) {
      const wakings = this.#wakings
      const entries = (await this.#after(cursor)) ?? [await this.#reset()]
      cursor = entries.at(-1)?.id ?? cursor
      if (entries.length > 0) yield entries
      // A waking during the read or the yield must not be slept through.
      const level = entries.length < BATCH && wakings === this.#wakings
      if (level) await this.#sleep(stop)
    }
  }

  /** Ends every follower. Appending works for as long as `redis` is open. */
  close(): void {
    this.#closing.abort()
    if (this.#watcher.isOpen) this.#watcher.destroy()
  }

  #after(cursor: string): Promise<Entry[] | undefined> {
    const running = this.#reads.get(cursor)
    if (running) return running
    const read = this.#read(cursor).finally(() => {
      if (this.#reads.get(cursor) === read) this.#reads.delete(cursor)
    })
    this.#reads.set(cursor, read)
    return read
  }

  /** The next entries, or undefined if some may have been lost. */
  async #read(cursor: string): Promise<Entry[] | undefined> {
    if (!STREAM_ID.test(cursor)) return undefined
    const range = await this.#redis.xRange(this.#key, cursor, '+', {
      COUNT: BATCH + 1,
    })
    const [first, ...rest] = range ?? []
    if (first?.id !== cursor) return undefined
    return rest.map(({ id, message }) => ({ id, data: message.data }))
  }

  async #reset(): Promise<Entry> {
    const id = await this.#newestId()
    return { id, event: 'reset', data: 'Missed events are no longer known' }
  }

  async #newestId(): Promise<string> {
    const last = await this.#redis.xRevRange(this.#key, '+', '-', { COUNT: 1 })
    // Even an empty stream needs an entry for cursors to point at.
    return last?.[0]?.id ?? this.append({ start: '' })
  }

  #sleep(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      if (signal.aborted) return resolve()
      const wake = (): void => {
        this.#sleepers.delete(wake)
        signal.removeEventListener('abort', wake)
        resolve()
      }
      this.#sleepers.add(wake)
      signal.addEventListener('abort', wake)
    })
  }

  /** Wakes the followers whenever the stream may have changed. */
  async #watch(): Promise<void> {
    // A real id rather than `$`, which skips what is added between two calls.
    let id = '0-0'
    while (this.#watcher.isOpen) {
      try {
        const from = { key: this.#key, id }
        const reply = await this.#watcher.xRead(from, { BLOCK: BLOCK_MS })
        id = reply?.[0]?.messages.at(-1)?.id ?? id
      } catch {
        id = '0-0' // Redis may come back with other data.
        await setTimeout(RETRY_MS, undefined, { ref: false })
      }
      this.#wakings++
      this.#reads.clear() // These began too early to see the change.
      for (const wake of this.#sleepers) wake()
    }
  }
}

function notAppended(cause: unknown): never {
  if (cause instanceof ClientOfflineError) {
    const headers = { 'Retry-After': '1' }
    throw new HttpError(503, 'Try again later', { headers, cause })
  }
  // Redis may have the event, and a second try would then add it twice.
  throw new HttpError(500, 'The event may have been published', { cause })
}
