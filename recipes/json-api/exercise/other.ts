import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from '../create-router.ts'
import { handleErrors } from '../handle-errors.ts'
import { HttpError } from '../http-error.ts'
import { readJson } from '../read-json.ts'
import { sendJson } from '../send-json.ts'
import { bookSchema, type Entry, Shelf } from '../shelf.ts'
import { validate } from '../validate.ts'

const shelf = new Shelf()
shelf.add({ title: 'Emma', year: 1815 })
shelf.add({ title: 'Dracula', year: 1897 })

function etagOf({ version }: Entry): string {
  return `"${version}"`
}

function sendBook(res: ServerResponse, entry: Entry): void {
  res.setHeader('ETag', etagOf(entry))
  sendJson(res, entry.book)
}

const router = createRouter()

router.on('GET', '/books/:id', (_req, res, { id }) =>
  sendBook(res, shelf.get(id)),
)

router.on('PATCH', '/books/:id', async (req, res, params) => {
  const body = await readJson(req)
  const current = shelf.get(params.id)
  const seen = req.headers['if-match']?.split(/\s*,\s*/) ?? ['*']
  if (!seen.includes('*') && !seen.includes(etagOf(current))) {
    throw new HttpError(412, 'It has changed since you read it')
  }
  if (typeof body !== 'object' || body === null || Array.isArray(body)) {
    throw new HttpError(422, 'Send an object')
  }
  // The whole book is checked, so no second schema is needed.
  const book = validate(bookSchema, { ...current.book, ...body })
  sendBook(res, shelf.replace(current, book))
})

const server = createServer(handleErrors(router.handle))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
