// Two failed queries and a good one, on a pool of two connections.
import { Pool } from 'pg'

const pool = new Pool({
  connectionString: process.env.DATABASE_URL,
  connectionTimeoutMillis: 2000,
  max: 2,
})

// #region release
async function divide(by: number): Promise<number> {
  const client = await pool.connect()
  try {
    const { rows } = await client.query('SELECT 12 / $1::int AS n', [by])
    return rows[0].n
  } finally {
    client.release()
  }
}
// #endregion

for (const by of [0, 0, 4]) {
  try {
    console.log(await divide(by))
  } catch (error) {
    console.log((error as Error).message)
  }
}
await pool.end()
