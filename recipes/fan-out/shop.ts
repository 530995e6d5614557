import { getRawBodyWeb } from 'raw-body'
import { z } from 'zod'

const MAX_REPLY_BYTES = 64 * 1024
const MAX_ITEMS = 100

// No dots or slashes, so a name cannot lead to another path.
const Name = z.string().regex(/^[a-z0-9-]{1,40}$/)
const Order = z.object({ items: z.array(Name).max(MAX_ITEMS) })
// Small enough that an order's total is exact too.
const MAX_CENTS = Math.floor(Number.MAX_SAFE_INTEGER / MAX_ITEMS)
const Price = z.object({ cents: z.int().min(0).max(MAX_CENTS) })

/** The client for one upstream. It calls no other address. */
export class Shop {
  readonly #origin: string
  #open = 0
  #peak = 0

  constructor(origin: string) {
    const { username, password } = new URL(origin)
    // fetch refuses these, with an error that would put them in the log.
    if (username || password) {
      throw new TypeError('Take the user name and password out of the origin')
    }
    this.#origin = origin
  }

  /** For the demonstration: the calls in progress, and the most so far. */
  get calls(): string {
    return `${this.#open} open, at most ${this.#peak} at once`
  }

  /** Undefined if there is no such order. */
  async items(
    order: string,
    signal?: AbortSignal,
  ): Promise<string[] | undefined> {
    const reply = await this.#get(`/orders/${Name.parse(order)}`, signal)
    return reply === undefined ? undefined : Order.parse(reply).items
  }

  async price(item: string, signal?: AbortSignal): Promise<number> {
    const reply = await this.#get(`/prices/${Name.parse(item)}`, signal)
    if (reply === undefined) throw new Error(`${item} has no price`)
    return Price.parse(reply).cents
  }

  async #get(path: string, signal?: AbortSignal): Promise<unknown> {
    this.#peak = Math.max(this.#peak, ++this.#open)
    try {
      return await getJson(new URL(path, this.#origin), signal ?? null)
    } finally {
      this.#open--
    }
  }
}

/** Undefined for a 404. */
async function getJson(url: URL, signal: AbortSignal | null): Promise<unknown> {
  // Following a redirect would let the upstream choose the next address.
  const { ok, status, body } = await fetch(url, { signal, redirect: 'manual' })
  try {
    if (status === 404) return undefined
    if (!ok || !body) throw new Error(`${url.pathname} answered ${status}`)
    const options = { limit: MAX_REPLY_BYTES, encoding: 'utf-8' }
    return JSON.parse(await getRawBodyWeb(body, options))
  } finally {
    // An unread body would keep its connection.
    await body?.cancel().catch(() => {})
  }
}
