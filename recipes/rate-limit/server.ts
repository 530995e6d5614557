import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { rateLimit } from './rate-limit.ts'
import { refuse } from './refuse.ts'

const ok: RequestListener = (_req, res) => res.end('OK\n')

// #region routes
// Small limits, so that you can reach them by hand.
const routes = new Map([
  ['/search', rateLimit(ok, { burst: 3, refillMs: 60_000 })],
  ['/ping', rateLimit(ok, { burst: 1, refillMs: 1000 })],
])
// #endregion

// #region proxies
const oneAMinute = { burst: 1, refillMs: 60_000 }
// curl stands in for the proxy, so here the proxy's address is loopback.
const trustedProxies = ['loopback']
routes.set('/proxied', rateLimit(ok, { ...oneAMinute, trustedProxies }))
routes.set('/direct', rateLimit(ok, oneAMinute))
// #endregion

const server = createServer((req, res) => {
  const route = routes.get(req.url?.split('?')[0] ?? '')
  if (route) route(req, res)
  else refuse(res, 404)
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
