import { hash } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import { z } from 'zod'
import { createRouter } from './create-router.ts'
import { handleErrors } from './handle-errors.ts'
import { requireMatch } from './if-match.ts'
import { clientHas, requireNoMatch } from './if-none-match.ts'
import type { Listener } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { readJson } from './read-json.ts'
import { sendJson } from './send-json.ts'
import { bookSchema, type Entry, type Shelf } from './shelf.ts'
import { validate } from './validate.ts'

const digits = z.string().regex(/^\d+$/, 'Expected digits').transform(Number)
const pageSchema = z.strictObject({
  after: digits.default(0),
  limit: digits.pipe(z.int().min(1).max(100)).default(20),
})

export function booksApi(shelf: Shelf): Listener {
  const router = createRouter()

  router.on('POST', '/books', async (req, res) => {
    const entry = shelf.add(validate(bookSchema, await readJson(req)))
    res.setHeader('Location', `${mountPath(req)}/books/${entry.book.id}`)
    sendBook(res, 201, entry)
  })

  router.on('GET', '/books/:id', (req, res, { id }) => {
    const entry = shelf.get(id)
    if ('if-match' in req.headers) requireMatch(req, etagOf(entry))
    sendBook(res, clientHas(req, etagOf(entry)) ? 304 : 200, entry)
  })

  // #region put
  router.on('PUT', '/books/:id', async (req, res, { id }) => {
    const fields = validate(bookSchema, await readJson(req))
    // No await from here on, so nobody can write between check and change.
    const entry = shelf.get(id)
    requireNoMatch(req, etagOf(entry))
    requireMatch(req, etagOf(entry))
    sendBook(res, 200, shelf.replace(entry, fields))
  })
  // #endregion

  router.on('DELETE', '/books/:id', (req, res, { id }) => {
    const entry = shelf.get(id)
    requireNoMatch(req, etagOf(entry))
    if ('if-match' in req.headers) requireMatch(req, etagOf(entry))
    shelf.remove(entry)
    res.writeHead(204).end()
  })

  router.on('GET', '/books', (req, res, _params, _store, query) => {
    const { after, limit } = validate(pageSchema, query, 400)
    // One more than asked for shows whether there is another page.
    const found = shelf.after(after, limit + 1)
    const books = found.slice(0, limit)
    const last = books.at(-1)?.id
    const next = `${mountPath(req)}/books?after=${last}&limit=${limit}`
    sendJson(res, { books, next: found.length > limit ? next : null })
  })

  return handleErrors(router.handle)
}

/** Not the version alone, which starts again from 1 after a restart. */
function etagOf({ book, version }: Entry): string {
  return `"${version}-${hash('sha256', JSON.stringify(book)).slice(0, 12)}"`
}

function sendBook(res: ServerResponse, status: number, entry: Entry): void {
  res.setHeader('ETag', etagOf(entry))
  // Compression would weaken the ETag, and If-Match needs a strong one.
  res.setHeader('Cache-Control', 'no-cache, no-transform')
  if (status === 304) res.writeHead(304).end()
  else sendJson(res, entry.book, status)
}
