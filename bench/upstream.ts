// The service behind a proxy. It has a process of its own, so that its work is not counted.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from './payload.ts'

const body = Buffer.from(json(Number(process.argv[2])))
const server = createServer(({ headers }, res) => {
  res.writeHead(headers['x-forwarded-for'] === '127.0.0.1' ? 200 : 400, {
    'Content-Type': 'application/json',
    'Cache-Control': 'no-store',
    'Content-Length': body.length,
  })
  res.end(body)
})
// A side is idle between its rounds, and only the recipe retries on a connection that has closed.
server.keepAliveTimeout = 0
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port))
process.on('disconnect', () => process.exit())
