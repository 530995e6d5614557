import type { RequestListener } from 'node:http'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { deadline, type Handler } from './deadline.ts'

// #region report
const report: Handler = async (_req, res, signal) => {
  signal.addEventListener('abort', () => {
    console.log(`Stopped: ${signal.reason.message}`)
  })
  res.setHeader('Cache-Control', 'max-age=3600')
  await sleep(60_000, null, { signal }) // Stands in for a slow query.
  res.end('Your report\n')
}
// #endregion

// #region order
const order: RequestListener = async (_req, res) => {
  await sleep(2000) // No signal, so nothing can stop it.
  console.log('Order saved')
  res.writeHead(201).end('Order saved\n')
}
// #endregion

const rows: Handler = async (req, res, signal) => {
  if (req.method === 'HEAD') return res.end()
  res.write('row 1\n')
  await sleep(60_000, null, { signal })
  res.end('row 2\n')
}

const events: RequestListener = async (req, res) => {
  res.writeHead(200, { 'Content-Type': 'text/event-stream' })
  if (req.method === 'HEAD') return res.end()
  for (let tick = 1; tick <= 3 && !res.destroyed; tick++) {
    await sleep(1000)
    res.write(`data: tick ${tick}\n\n`)
  }
  res.end()
}

const routes = new Map<string | undefined, RequestListener>([
  ['/report', deadline(report, { ms: 500 })],
  ['/order', deadline(order, { ms: 500 })],
  ['/rows', deadline(rows, { ms: 500 })],
  // These have no deadline.
  ['/slow', order],
  ['/events', events],
  ['/hang', () => {}],
  ['/', (req, res) => req.resume().on('end', () => res.end('Hello\n'))],
])

// #region clocks
const server = createServer({
  headersTimeout: 1000,
  requestTimeout: 1500,
  keepAliveTimeout: 1000,
  // How often the first two are checked. The default is 30 seconds.
  connectionsCheckingInterval: 100,
})
server.timeout = 2500
// #endregion

const app: RequestListener = (req, res) => {
  res.setHeader('X-Served-By', 'web-1')
  const route = routes.get(req.url?.split('?')[0])
  if (route) route(req, res)
  else res.writeHead(404).end('Not Found\n')
}
server.on('request', app)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
