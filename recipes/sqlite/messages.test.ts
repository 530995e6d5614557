import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '#testing/process'
import { openDatabase, transaction } from './database.ts'
import { migrations } from './migrations.ts'

test('SQLite says why it refuses a write', (t) => {
  const file = join(scratchFolder(t), 'bank.db')
  const db = openDatabase(file, migrations)
  const other = openDatabase(file, migrations, { busyTimeoutMs: 0 })
  transaction(db, () => {
    assert.throws(
      () => transaction(other, () => {}),
      ({ cause }) => cause.message === 'database is locked',
    )
    assert.throws(
      () => transaction(db, () => {}),
      /cannot start a transaction within a transaction/,
    )
  })
  assert.throws(
    () => db.exec("INSERT INTO transfers VALUES (1, 'no', 'body', 5)"),
    /FOREIGN KEY constraint failed/,
  )
  db.close()
  other.close()
})
