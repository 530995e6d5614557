import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { collectDefaultMetrics } from '@prometheus-io/client'
import { LRUCache } from 'lru-cache'
import { admin } from './admin.ts'
import { app, type Greeting } from './app.ts'

collectDefaultMetrics()
// #region cache
const server = createServer(app(new LRUCache<string, Greeting>({ max: 100 })))
// #endregion

const adminServer = createServer(admin())
adminServer.listen(Number(process.env.ADMIN_PORT ?? 3001), '127.0.0.1')
await once(adminServer, 'listening')
console.log(`Admin on port ${(adminServer.address() as AddressInfo).port}`)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
