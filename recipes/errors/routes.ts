import { setImmediate } from 'node:timers/promises'
import { createRouter } from './create-router.ts'
import { HttpError } from './http-error.ts'

export const router = createRouter()

const stock = new Map([
  ['tea', 3],
  ['cake', 0],
])

// #region typed
class OutOfStock extends HttpError {
  constructor(item: string) {
    super(409, `There is no ${item} left`, {
      type: 'https://example.com/problems/out-of-stock',
      title: 'Out of stock',
      extra: { item },
    })
  }
}

router.on('POST', '/orders/:item', (_req, res, { item = '' }) => {
  if (!stock.has(item)) throw new HttpError(404, `We do not sell ${item}`)
  if (stock.get(item) === 0) throw new OutOfStock(item)
  res.writeHead(204).end()
})
// #endregion

async function queryDatabase(): Promise<string> {
  await setImmediate()
  throw new Error('Cannot log in to db.internal as shop:hunter2')
}

// #region failing
router.on('GET', '/report', async (_req, res) => {
  res.setHeader('Cache-Control', 'max-age=3600')
  res.end(await queryDatabase())
})

router.on('GET', '/export', async (req, res) => {
  res.setHeader('Content-Type', 'text/csv')
  if (req.method === 'HEAD') return res.end()
  await new Promise((sent) => res.write('tea,3\n', sent))
  res.end(await queryDatabase())
})
// #endregion

// #region whole
router.on('GET', '/stock', (_req, res) => {
  res.setHeader('Content-Type', 'text/csv')
  for (const [item, count] of stock) res.write(`${item},${count}\n`)
  res.end()
})
// #endregion
