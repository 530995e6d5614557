// Makes SQLite refuse a write, and then makes the write in the right way:
//   node refusals.ts locked | nested | missing
import { rmSync } from 'node:fs'
import { openDatabase, transaction } from './database.ts'

const tables = `CREATE TABLE people (name TEXT PRIMARY KEY);
  CREATE TABLE pets (owner TEXT REFERENCES people (name))`
const db = openDatabase('refusals.db', [tables])
const other = openDatabase('refusals.db', [tables], { busyTimeoutMs: 0 })
const addAnn = "INSERT INTO people VALUES ('ann')"

function attempt(write: () => void): void {
  try {
    write()
    console.log('Saved')
  } catch (error) {
    const { cause = error } = error as Error
    console.log((cause as Error).message)
  }
}

if (process.argv[2] === 'locked') {
  // #region locked
  db.exec('BEGIN IMMEDIATE') // Takes the lock.
  attempt(() => other.exec(addAnn))

  db.exec('COMMIT') // Gives it back.
  attempt(() => other.exec(addAnn))
  // #endregion
} else if (process.argv[2] === 'nested') {
  // #region nested
  const add = (): void => db.exec(addAnn)
  const addInTransaction = (): void => transaction(db, add)

  attempt(() => transaction(db, addInTransaction))
  attempt(() => transaction(db, add))
  // #endregion
} else {
  // #region missing
  const addPet = "INSERT INTO pets VALUES ('ann')"
  attempt(() => db.exec(addPet))

  db.exec(addAnn)
  attempt(() => db.exec(addPet))
  // #endregion
}

other.close()
db.close()
rmSync('refusals.db')
