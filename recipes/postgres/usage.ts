import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createPool, isUnavailable, transaction } from './database.ts'

const pool = createPool(process.env.DATABASE_URL) // Once, not per request.

const server = createServer(async (_req, res) => {
  try {
    const { rows } = await transaction(pool, (client) =>
      client.query('SELECT $1::text AS greeting', ['Hello from PostgreSQL']),
    )
    res.end(`${rows[0].greeting}\n`)
  } catch (error) {
    console.error(error)
    // Only after these errors is it known that nothing was saved.
    if (isUnavailable(error)) res.writeHead(503).end('Try again soon\n')
    else res.writeHead(500).end('Internal Server Error\n')
  }
})
process.once('SIGTERM', () => server.close(() => pool.end()))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
