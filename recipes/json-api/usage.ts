import { hash } from 'node:crypto'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { z } from 'zod'
import { createRouter } from './create-router.ts'
import { handleErrors } from './handle-errors.ts'
import { requireMatch } from './if-match.ts'
import { clientHas, requireNoMatch } from './if-none-match.ts'
import { readJson } from './read-json.ts'
import { sendJson } from './send-json.ts'
import { validate } from './validate.ts'

const bookSchema = z.strictObject({ title: z.string().min(1).max(200) })
let book = { title: 'Emma' } // Stands in for your database.
const etag = (): string => `"${hash('sha256', JSON.stringify(book))}"`

const router = createRouter()
router.on('GET', '/book', (req, res) => {
  res.setHeader('ETag', etag())
  if (clientHas(req, etag())) res.writeHead(304).end()
  else sendJson(res, book)
})
router.on('PUT', '/book', async (req, res) => {
  const fields = validate(bookSchema, await readJson(req))
  requireNoMatch(req, etag())
  requireMatch(req, etag()) // Refuses a client whose copy is out of date.
  book = fields
  res.setHeader('ETag', etag())
  sendJson(res, book)
})

const server = createServer(handleErrors(router.handle))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
