// Cache-aside on Redis. Make one `new Cache(redis, { prefix })`. Read with
// `get(id, load)`, and call `invalidate(id)` after each write.
import { Console } from 'node:console'
import { randomUUID } from 'node:crypto'
import type { Writable } from 'node:stream'
import type { RedisClientType } from 'redis'
import { Deletions } from './deletions.ts'
import { HttpError } from './http-error.ts'

export interface CacheOptions {
  /** Starts every key, to keep them apart from other uses of this Redis. */
  prefix?: string
  /** How long a copy lives, and so how stale it can get. Default 60 s. */
  ttlMs?: number
  /** How long to wait for Redis before doing without it. Default 1 s. */
  timeoutMs?: number
  /** How long a load may take before its callers give up. Default 30 s. */
  loadTimeoutMs?: number
  /** Where a failed command is reported. Default: standard error. */
  output?: Writable | undefined
}

/** Fetches a value. The signal aborts when its time is up. */
export type Load<T> = (signal: AbortSignal) => Promise<T>

/** The 503 that `get` rejects with when a load takes too long. */
export class LoadTimeout extends HttpError {}

export interface Lookup<T> {
  value: T
  /** `bypass` means that Redis could not be asked. */
  source: 'hit' | 'miss' | 'bypass'
}

/** Starts the placeholder for a value that is being loaded. No JSON does. */
const TICKET = 'ticket:'

// Redis runs a script as one step, so no DEL can come between these lines.
const REPLACE_TICKET = `
  if redis.call('GET', KEYS[1]) == ARGV[1] then
    redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
  end`

// Node 22 has it, but TypeScript does not know of it yet.
const { isRawJSON } = JSON as unknown as { isRawJSON(value: unknown): boolean }

/** JSON would turn these into `{}` or null, or round them, without a word. */
function refuseLosses(key: string, value: unknown): unknown {
  const isLost =
    value instanceof Map ||
    value instanceof Set ||
    (typeof value === 'number' && !Number.isFinite(value)) ||
    isRawJSON(value)
  if (isLost) throw new TypeError(`JSON cannot hold the value at "${key}"`)
  return value
}

/** Keeps copies of JSON values in Redis. Use `null` for "there is none". */
export class Cache<T> {
  readonly #redis: RedisClientType
  readonly #options: Required<Omit<CacheOptions, 'output'>>
  readonly #printer: Console
  readonly #deletions: Deletions
  readonly #lookups = new Map<string, Promise<Lookup<T>>>()
  /** Commands that ran out of time and still have no answer. */
  readonly #overdue = new Set<Promise<unknown>>()

  constructor(redis: RedisClientType, options: CacheOptions = {}) {
    const { prefix = 'cache:', ttlMs = 60_000, output } = options
    const { timeoutMs = 1000, loadTimeoutMs = 30_000 } = options
    this.#redis = redis
    this.#options = { prefix, ttlMs, timeoutMs, loadTimeoutMs }
    this.#printer = output ? new Console(output) : console
    this.#deletions = new Deletions(redis, this.#printer)
  }

  // #region share
  /** Simultaneous callers get the same object, so do not change it. */
  get(id: string, load: Load<T>): Promise<Lookup<T>> {
    const running = this.#lookups.get(id)
    if (running) return running
    const lookup = this.#lookUp(this.#options.prefix + id, load).finally(() => {
      if (this.#lookups.get(id) === lookup) this.#lookups.delete(id)
    })
    this.#lookups.set(id, lookup)
    return lookup
  }
  // #endregion

  /** Call this after the database has the new value. */
  async invalidate(id: string): Promise<void> {
    this.#lookups.delete(id) // A running lookup may have read the old value.
    await this.#attempt(this.#deletions.add(this.#options.prefix + id))
  }

  async #lookUp(key: string, load: Load<T>): Promise<Lookup<T>> {
    const stuck = this.#overdue.size > 0
    const found = stuck ? null : await this.#attempt(this.#readOrClaim(key))
    if (found && !found.startsWith(TICKET)) {
      return { value: JSON.parse(found), source: 'hit' }
    }

    // Through JSON on a miss too, or a Date would be a string only on a hit.
    const json = JSON.stringify((await this.#load(load)) ?? null, refuseLosses)
    const value: T = JSON.parse(json)
    if (!found) return { value, source: 'bypass' }
    const args = [found, json, String(this.#options.ttlMs)]
    await this.#attempt(
      this.#redis.eval(REPLACE_TICKET, { keys: [key], arguments: args }),
    )
    return { value, source: 'miss' }
  }

  /** Callers share a load, so one that never ended would hold them all. */
  async #load(load: Load<T>): Promise<T> {
    const { loadTimeoutMs } = this.#options
    const controller = new AbortController()
    const late = Promise.withResolvers<never>()
    const timer = setTimeout(() => {
      const why = `A load took over ${loadTimeoutMs} ms`
      const headers = { 'Retry-After': '1' }
      const error = new LoadTimeout(503, why, { headers })
      late.reject(error)
      controller.abort(error)
    }, loadTimeoutMs)
    try {
      return await Promise.race([late.promise, load(controller.signal)])
    } finally {
      clearTimeout(timer)
    }
  }

  /** The cached JSON, or else a ticket: ours, or one that was there first. */
  async #readOrClaim(key: string): Promise<string | null> {
    await this.#deletions.send() // Or this could read an outdated copy.
    const found = await this.#redis.get(key)
    if (found !== null) return found
    await this.#redis.set(key, TICKET + randomUUID(), {
      condition: 'NX',
      expiration: { type: 'PX', value: this.#options.ttlMs },
    })
    return this.#redis.get(key)
  }

  /** The command's reply, or null if it fails or takes too long. */
  async #attempt<R>(command: Promise<R>): Promise<R | null> {
    const late = Promise.withResolvers<null>()
    const timer = setTimeout(() => {
      if (this.#overdue.size === 0)
        this.#printer.error('Redis is not answering')
      this.#overdue.add(command)
      late.resolve(null)
    }, this.#options.timeoutMs)

    const reply = command
      .catch((error: unknown) => {
        // A lost connection is reported once, by the client's error event.
        if (this.#redis.isReady) this.#printer.error(`Cache: ${error}`)
        return null
      })
      .finally(() => {
        clearTimeout(timer)
        this.#overdue.delete(command)
      })
    return Promise.race([reply, late.promise])
  }
}
