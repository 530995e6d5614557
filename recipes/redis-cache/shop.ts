import type { ServerResponse } from 'node:http'
import type { Cache } from './cache.ts'
import { createRouter } from './create-router.ts'
import { HttpError } from './http-error.ts'
import type { Listener } from './listener.ts'
import type { Prices } from './prices.ts'
import { readText } from './read-text.ts'
import { refuse } from './refuse.ts'

export type PriceCache = Pick<Cache<number | null>, 'get' | 'invalidate'>

const MAX_BODY_BYTES = 64
const MAX_ITEM_LENGTH = 100 // An item's name becomes a key.

export function createShop(prices: Prices, cache: PriceCache): Listener {
  const router = createRouter()

  // #region routes
  router.on('GET', '/prices/:item', async (_req, res, { item = '' }) => {
    checkItem(item)
    const { value, source } = await cache.get(item, () => prices.read(item))
    res.setHeader('X-Cache', source)
    if (value === null) refuse(res, 404, 'No such item')
    else say(res, `${value} coins`)
  })

  async function setPrice(item: string, price: number): Promise<boolean> {
    const exists = await prices.update(item, price)
    await cache.invalidate(item)
    return exists
  }
  // #endregion

  router.on('PUT', '/prices/:item', async (req, res, { item = '' }) => {
    checkItem(item)
    const text = await readText(req, { maxBytes: MAX_BODY_BYTES })
    if (!/^\d{1,9}$/.test(text.trim())) {
      refuse(res, 400, 'A price is 1 to 9 digits, in UTF-8')
    } else if (await setPrice(item, Number(text))) {
      say(res, 'Saved')
    } else {
      refuse(res, 404, 'No such item')
    }
  })

  // For the demonstration only: 100 visitors arrive in the same instant.
  router.on('GET', '/rush/:item', async (_req, res, { item = '' }) => {
    checkItem(item)
    const before = prices.reads
    await Promise.all(
      Array.from({ length: 100 }, () =>
        cache.get(item, () => prices.read(item)),
      ),
    )
    say(res, `Lookups: 100, database reads: ${prices.reads - before}`)
  })

  return router.handle
}

function checkItem(item: string): void {
  if (item.length <= MAX_ITEM_LENGTH) return
  const why = `An item's name has at most ${MAX_ITEM_LENGTH} characters`
  throw new HttpError(400, why)
}

function say(res: ServerResponse, line: string): void {
  res.writeHead(200, { 'Content-Type': 'text/plain; charset=utf-8' })
  res.end(`${line}\n`)
}
