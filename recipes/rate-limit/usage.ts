import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { rateLimit } from './rate-limit.ts'

const app = rateLimit((_req, res) => res.end('OK\n'), {
  burst: 3,
  refillMs: 60_000,
  // List your own proxies here, such as 'loopback' or '10.0.0.0/8'.
  trustedProxies: [],
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
