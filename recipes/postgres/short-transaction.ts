import { Pool } from 'pg'

const pool = new Pool({ connectionString: process.env.DATABASE_URL })
const add = 'UPDATE accounts SET balance = balance + $1 WHERE name = $2'
const [from, to] = process.argv.slice(2)

const client = await pool.connect()
try {
  await client.query('BEGIN')
  const taken = await client.query(add, [-10, from])
  if (taken.rowCount === 0) throw new Error('No such sender')
  const given = await client.query(add, [10, to])
  if (given.rowCount === 0) throw new Error('No such receiver')
  await client.query('COMMIT')
  console.log('Committed')
} catch (error) {
  await client.query('ROLLBACK')
  console.log(`Rolled back: ${(error as Error).message}`)
} finally {
  client.release()
}
await pool.end()
