import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { createPool, transaction } from './database.ts'

const pool = createPool(process.env.DATABASE_URL) // Once, not per request.

const app = catchErrors(async (_req, res) => {
  const { rows } = await transaction(pool, (client) =>
    client.query('SELECT $1::text AS greeting', ['Hello from PostgreSQL']),
  )
  res.end(`${rows[0].greeting}\n`)
})

const server = createServer(app)
process.once('SIGTERM', () => server.close(() => pool.end()))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
