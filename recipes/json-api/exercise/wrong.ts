import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from '../create-router.ts'
import { handleErrors } from '../handle-errors.ts'
import { requireMatch } from '../if-match.ts'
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

const patchSchema = bookSchema.exactPartial()

router.on('PATCH', '/books/:id', async (req, res, { id }) => {
  const entry = shelf.get(id)
  if ('if-match' in req.headers) requireMatch(req, etagOf(entry))
  const changes = validate(patchSchema, await readJson(req))
  sendBook(res, shelf.replace(entry, { ...entry.book, ...changes }))
})

const server = createServer(handleErrors(router.handle))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
