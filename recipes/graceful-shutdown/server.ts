import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { demo, endStreams, orders } from './demo.ts'
import { gracefulShutdown } from './shutdown.ts'

// #region wire
const server = createServer((req, res) => {
  if (req.url !== '/ready') return demo(req, res)
  if (shutdown.ready) return res.end('Ready\n')
  return res.writeHead(503).end('Shutting down\n')
})

const shutdown = gracefulShutdown(server, {
  delayMs: Number(process.env.DELAY_MS ?? 0),
  graceMs: Number(process.env.GRACE_MS ?? 8000),
  // Calls res.end() on every event stream.
  endStreams,
  // Close your database here.
  cleanUp: () => console.log(`Orders accepted: ${orders.accepted}`),
})
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
