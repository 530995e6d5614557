import type { Pool } from 'pg'
import { transaction } from './database.ts'
import { HttpError } from './http-error.ts'

export interface Account {
  name: string
  balance: number
}

export interface Transfer {
  from: string
  to: string
  amount: number
}

export async function createTables(pool: Pool): Promise<void> {
  await transaction(pool, async (client) => {
    // Two servers that start together take turns. Any fixed number will do.
    await client.query('SELECT pg_advisory_xact_lock(1)')
    await client.query(`CREATE TABLE IF NOT EXISTS accounts (
      name text PRIMARY KEY,
      balance integer NOT NULL CHECK (balance >= 0))`)
    await client.query(`INSERT INTO accounts VALUES ('ann', 100), ('bob', 100)
      ON CONFLICT DO NOTHING`)
  })
}

export async function listAccounts(pool: Pool): Promise<Account[]> {
  const sql = 'SELECT name, balance FROM accounts ORDER BY name'
  // In a transaction, a lost reply is known to have saved nothing: a 503.
  return (await transaction(pool, (client) => client.query<Account>(sql))).rows
}

// #region transfer
export function transfer(
  pool: Pool,
  { from, to, amount }: Transfer,
): Promise<void> {
  return transaction(pool, async (client) => {
    // Lock both rows in one order, or opposite transfers wait for each other.
    await client.query(
      'SELECT FROM accounts WHERE name IN ($1, $2) ORDER BY name FOR UPDATE',
      [from, to],
    )
    const taken = await client.query(
      `UPDATE accounts SET balance = balance - $2
        WHERE name = $1 AND balance >= $2`,
      [from, amount],
    )
    if (taken.rowCount === 0) {
      throw new HttpError(409, 'The sender cannot pay that')
    }
    const given = await client.query(
      'UPDATE accounts SET balance = balance + $2 WHERE name = $1',
      [to, amount],
    )
    if (given.rowCount === 0) throw new HttpError(409, 'No such receiver')
  })
}
// #endregion
