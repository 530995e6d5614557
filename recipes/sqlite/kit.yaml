imports: |
  import { openDatabase } from './database.ts'
  import { sendJson } from './send-json.ts'
routes: |
  // The migrations. Add to the end, and never change one that has run.
  const db = openDatabase(process.env.DB_FILE ?? 'app.db', [
    'CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT',
  ])
  const newest = db.prepare('SELECT * FROM notes ORDER BY id DESC LIMIT 20')
  router.on('GET', '/notes', (_req, res) => sendJson(res, newest.all()))
fills:
  cleanUp: db.close()
