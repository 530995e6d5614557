import { createServer } from 'node:http'
import { z } from 'zod'
import { handleErrors } from '../errors/handle-errors.ts'
import { readJson } from '../json-api/read-json.ts'
import { sendJson } from '../json-api/send-json.ts'
import { validate } from '../json-api/validate.ts'
import { Router } from '../routing/router.ts'
import { openDatabase } from '../sqlite/database.ts'

const db = openDatabase('short.db', [
  'CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT',
])
const insert = db.prepare('INSERT INTO notes (text) VALUES (?) RETURNING *')
const newest = db.prepare('SELECT * FROM notes ORDER BY id DESC LIMIT 20')
const noteSchema = z.strictObject({ text: z.string().min(1) })

const router = new Router()
router.on('GET', '/notes', (_req, res) => sendJson(res, newest.all()))
router.on('POST', '/notes', async (req, res) => {
  const { text } = validate(noteSchema, await readJson(req))
  sendJson(res, insert.all(text)[0], 201)
})

const port = Number(process.env.PORT ?? 3000)
createServer(handleErrors(router.handle)).listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
