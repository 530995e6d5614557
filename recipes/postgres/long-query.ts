// Runs a query that takes longer than the pool allows a statement.
import { createPool, transaction } from './database.ts'

// #region longer
const pool = createPool(process.env.DATABASE_URL, { statementMs: 500 })

await transaction(pool, async (client) => {
  await client.query("SET LOCAL statement_timeout = '5s'")
  await client.query('SELECT pg_sleep(0.6)')
})
// #endregion

console.log('Finished')
await pool.end()
