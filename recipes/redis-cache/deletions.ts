import type { RedisClientType } from 'redis'

const MAX_OWED_KEYS = 10_000
const RETRY_MS = 250

/** Deletes keys, and keeps trying for as long as Redis is away. */
export class Deletions {
  readonly #redis: RedisClientType
  readonly #printer: Console
  readonly #owed = new Set<string>()
  #retry: NodeJS.Timeout | undefined

  constructor(redis: RedisClientType, printer: Console) {
    this.#redis = redis
    this.#printer = printer
  }

  add(key: string): Promise<void> {
    this.#owe(key)
    return this.send()
  }

  /** Sends the deletes that are owed. If it rejects, they are still owed. */
  async send(): Promise<void> {
    if (this.#owed.size === 0) return
    const keys = this.#redis.isReady ? [...this.#owed] : []
    try {
      if (keys.length === 0) throw new Error('Redis is away')
      this.#owed.clear()
      await this.#redis.del(keys)
    } catch (error) {
      for (const key of keys) this.#owe(key)
      this.#retryLater()
      throw error
    }
  }

  #owe(key: string): void {
    if (this.#owed.has(key) || this.#owed.size === MAX_OWED_KEYS) return
    if (this.#owed.add(key).size < MAX_OWED_KEYS) return
    const warning = `Cache: ${MAX_OWED_KEYS} deletes wait. More will be lost`
    this.#printer.error(warning)
  }

  #retryLater(): void {
    if (!this.#redis.isOpen) return // It was closed for good.
    this.#retry ??= setTimeout(() => {
      this.#retry = undefined
      this.send().catch(() => {})
    }, RETRY_MS).unref()
  }
}
