import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { callUpstream } from './call-upstream.ts'
import { allOrNothing, settleAll, type Task } from './fan-out.ts'
import { handleErrors } from './handle-errors.ts'
import type { Listener } from './listener.ts'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'
import { Shop } from './shop.ts'
import { startUpstream } from './upstream.ts'

const MAX_WAIT_MS = 5000
const ROUTE = /^\/orders\/(\d{1,9})\/(total|prices)$/

const shop = new Shop(await startUpstream())

// #region total
const price: Task<string, number> = (item, signal) => shop.price(item, signal)

async function total(items: string[], signal: AbortSignal): Promise<object> {
  const cents = await allOrNothing(items, price, { signal })
  return { total: cents.reduce((sum, each) => sum + each, 0) }
}
// #endregion

// #region prices
async function prices(items: string[], signal: AbortSignal): Promise<object> {
  const outcomes = await settleAll(items, price, { signal })
  return outcomes.map((outcome, index) => {
    if (outcome.status === 'rejected' && !signal.aborted) report(outcome.reason)
    const cents = outcome.status === 'fulfilled' ? outcome.value : null
    return { item: items[index], cents }
  })
}
// #endregion

function report(error: unknown): void {
  const cause = error instanceof Error ? (error.cause ?? error) : error
  // As JSON, because a parser's error can quote the upstream's text.
  console.error(`Upstream failed: ${JSON.stringify(String(cause))}`)
}

const app: Listener = async (req, res) => {
  const [path = '', query] = (req.url ?? '').split('?')
  const [, order, view] = ROUTE.exec(path) ?? []
  if (!order && path !== '/calls') return refuse(res, 404)
  if (req.method !== 'GET' && req.method !== 'HEAD') {
    res.setHeader('Allow', 'GET, HEAD')
    return refuse(res, 405)
  }
  if (!order) return res.end(`${shop.calls}\n`)
  const ms = Number(new URLSearchParams(query).get('wait') ?? MAX_WAIT_MS)
  if (!Number.isInteger(ms) || ms < 1 || ms > MAX_WAIT_MS) {
    const why = `wait must be from 1 to ${MAX_WAIT_MS} milliseconds`
    return refuse(res, 400, why)
  }

  const summarize = view === 'total' ? total : prices
  // #region steps
  const steps = async (signal: AbortSignal): Promise<object | undefined> => {
    const items = await shop.items(order, signal)
    return items && summarize(items, signal)
  }
  const result = await callUpstream(req, steps, { ms })
  // #endregion
  return result ? sendJson(res, result) : refuse(res, 404, 'No such order')
}

const server = createServer(handleErrors(app, { report }))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
