import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { openDatabase, transaction } from './database.ts'

// The migrations. Add to the end, and never change one that has run.
const db = openDatabase(process.env.DB_FILE ?? 'app.db', [
  'CREATE TABLE visits (id INTEGER PRIMARY KEY, url TEXT NOT NULL) STRICT',
])
const insert = db.prepare('INSERT INTO visits (url) VALUES (?)')
const trim = db.prepare('DELETE FROM visits WHERE id <= ?')

const app = catchErrors((req, res) => {
  const visit = transaction(db, () => {
    const id = Number(insert.run(req.url ?? '').lastInsertRowid)
    trim.run(id - 1000) // Keep only the newest 1,000.
    return id
  })
  res.end(`Visit ${visit}\n`)
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
