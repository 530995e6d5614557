import { createServer, type ServerResponse } from 'node:http'
import { createClient } from 'redis'

const { REDIS_URL: url = 'redis://127.0.0.1', REDIS_PREFIX = '' } = process.env
const commandOptions = { timeout: 1000, rejectInFlight: true }
const redis = createClient({ url, commandOptions }).on('error', console.error)
const listener = redis.duplicate().on('error', console.error)
await Promise.all([redis.connect(), listener.connect()])

const clients = new Set<ServerResponse>()
await listener.subscribe(`${REDIS_PREFIX}goals`, (message) => {
  for (const res of clients) res.write(`data: ${JSON.stringify(message)}\n\n`)
  for (const res of clients) if (res.writableLength > 1e6) res.destroy()
})

const server = createServer(async ({ method }, res) => {
  if (method === 'POST') {
    await redis.publish(`${REDIS_PREFIX}goals`, 'Goal').then(
      () => res.writeHead(204).end(),
      () => res.writeHead(503).end(),
    )
  } else if (method === 'GET') {
    res.setHeader('Content-Type', 'text/event-stream').write(': connected\n\n')
    clients.add(res.on('close', () => clients.delete(res)))
  } else res.writeHead(405, { Allow: 'GET, POST' }).end()
})
const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
