import { DatabaseSync } from 'node:sqlite'

const db = new DatabaseSync(':memory:') // No file, so each run starts afresh.
db.exec('CREATE TABLE accounts (name TEXT PRIMARY KEY, coins INTEGER)')
db.exec("INSERT INTO accounts VALUES ('ann', 100), ('bo', 100)")
const add = db.prepare('UPDATE accounts SET coins = coins + ? WHERE name = ?')
const find = db.prepare('SELECT coins FROM accounts WHERE name = ?')

db.exec('BEGIN')
try {
  add.run(-30, 'ann')
  console.log(`Halfway, Ann has ${find.get('ann')?.coins}`)
  const { changes } = add.run(30, process.argv[2] ?? '')
  if (changes === 0) throw new Error('The receiver is unknown')
  db.exec('COMMIT')
} catch (error) {
  db.exec('ROLLBACK')
  console.log(String(error))
}
console.log(`In the end, Ann has ${find.get('ann')?.coins}`)
