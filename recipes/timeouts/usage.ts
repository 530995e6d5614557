import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { deadline, type Handler } from './deadline.ts'

const app: Handler = async (req, res, signal) => {
  // Stands in for a slow query. Pass the signal to whatever you wait for.
  if (req.url === '/slow') await sleep(60_000, null, { signal })
  res.end('Done\n')
}

const server = createServer(deadline(app, { ms: 1000 }))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
