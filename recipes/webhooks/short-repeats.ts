import { DatabaseSync } from 'node:sqlite'

const db = new DatabaseSync(':memory:') // A real inbox is a file.
db.exec('CREATE TABLE events (id TEXT PRIMARY KEY, json TEXT)')
const save = db.prepare(
  'INSERT INTO events VALUES (?, ?) ON CONFLICT DO NOTHING',
)

for (const id of process.argv.slice(2)) {
  // No row changes if the table has this id already.
  const { changes } = save.run(id, '{"type": "order.paid"}')
  console.log(id, changes === 1 ? 'is new: ship it' : 'is a repeat')
}
