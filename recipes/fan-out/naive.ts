// Do not copy: no limit, no deadline, and a failure cancels nothing.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Shop } from './shop.ts'
import { startUpstream } from './upstream.ts'

const shop = new Shop(await startUpstream())

const server = createServer(async (req, res) => {
  if (req.url === '/calls') return res.end(`${shop.calls}\n`)
  try {
    const items = await shop.items(req.url?.split('/')[2] ?? '')
    if (!items) return res.writeHead(404).end('No such order\n')
    // #region all
    const cents = await Promise.all(items.map((item) => shop.price(item)))
    // #endregion
    return res.end(`{"total":${cents.reduce((sum, each) => sum + each, 0)}}\n`)
  } catch {
    return res.writeHead(502).end('Bad Gateway\n')
  }
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
