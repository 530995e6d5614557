import type { DatabaseSync } from 'node:sqlite'
import { transaction } from './database.ts'
import { HttpError } from './http-error.ts'

export type Account = { name: string; balance: number }
export type Transfer = { from: string; to: string; amount: number }

export interface Bank {
  /** Opens an account with 100 coins, unless it exists. */
  open(name: string): void
  find(name: string): Account | undefined
  transfer(transfer: Transfer): void
}

export function createBank(db: DatabaseSync): Bank {
  const insert = db.prepare(
    'INSERT INTO accounts VALUES (?, 100) ON CONFLICT DO NOTHING',
  )
  const select = db.prepare('SELECT name, balance FROM accounts WHERE name = ?')
  const add = db.prepare(`
    UPDATE accounts SET balance = balance + :coins
    WHERE name = :name AND balance + :coins >= 0`)
  const record = db.prepare(
    'INSERT INTO transfers (sender, receiver, amount) VALUES (?, ?, ?)',
  )

  return {
    open: (name) => void insert.run(name),
    find: (name) => select.get(name) as Account | undefined,
    // #region transfer
    transfer: ({ from, to, amount }) =>
      transaction(db, () => {
        if (add.run({ name: from, coins: -amount }).changes === 0) {
          throw new HttpError(409, 'The sender is unknown or has too little')
        }
        if (add.run({ name: to, coins: amount }).changes === 0) {
          throw new HttpError(409, 'The receiver is unknown')
        }
        record.run(from, to, amount)
      }),
    // #endregion
  }
}
