import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createApi } from './api.ts'
import { createTables } from './bank.ts'
import { createPool } from './database.ts'

// #region pool
const pool = createPool(process.env.DATABASE_URL, {
  size: 2, // So small that the page can fill it.
  statementMs: 4000,
  name: `bank ${process.env.PORT ?? 3000}`,
})
// #endregion
await createTables(pool)
const server = createServer(createApi(pool))

// Requests that are under way still need the pool, so it closes last.
process.once('SIGTERM', () => server.close(() => pool.end()))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
