import type { IncomingMessage } from 'node:http'
import { z } from 'zod'
import { readJson } from '../json-api/read-json.ts'
import { sendJson } from '../json-api/send-json.ts'
import { validate } from '../json-api/validate.ts'
import { type RouteHandler, Router } from '../routing/router.ts'
import { requireUser } from '../sessions/middleware.ts'
import type { Channels } from '../sse/channels.ts'
import { deadline, type Handler } from '../timeouts/deadline.ts'
import { signalOf } from '../timeouts/signal.ts'
import { deleteUpload } from '../uploads/store.ts'
import type { Notes } from './notes.ts'
import type { Settings } from './settings.ts'

export interface Parts {
  notes: Notes
  channels: Channels
  /** Where the attachments are. */
  folder: string
  settings: Settings
}

const noteSchema = z.strictObject({
  // SQLite would store half of an emoji as another character.
  text: z
    .string()
    .min(1)
    .max(10_000)
    .refine((text) => text.isWellFormed(), 'Not valid Unicode'),
})
const pageSchema = z.object({
  after: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(100).default(20),
})

async function readNote(req: IncomingMessage): Promise<string> {
  const { text } = validate(noteSchema, await readJson(req))
  // A client that has been told 503 will send its note again.
  signalOf(req).throwIfAborted()
  return text
}

export function noteRoutes(parts: Parts): Router {
  const { notes, channels, folder, settings } = parts

  const list: RouteHandler = (req, res) => {
    const user = requireUser(req)
    const query = new URLSearchParams(req.url?.replace(/^[^?]*/, ''))
    const page = validate(pageSchema, Object.fromEntries(query), 400)
    // One extra, to learn whether another page follows.
    const found = notes.list(user, page.after, page.limit + 1)
    const last = found.length > page.limit && found[page.limit - 1]
    const next = last ? `/notes?after=${last.id}&limit=${page.limit}` : null
    sendJson(res, { notes: found.slice(0, page.limit), next })
  }

  // #region add
  const add: Handler = async (req, res) => {
    const user = requireUser(req)
    const note = notes.add(user, await readNote(req))
    channels.publish(user, String(note.id), { event: 'added' })
    res.setHeader('Location', `/notes/${note.id}`)
    sendJson(res, note, 201)
  }
  // #endregion

  const change: Handler<[{ id: string }]> = async (
    req,
    res,
    _signal,
    { id },
  ) => {
    const user = requireUser(req)
    const note = notes.change(user, id, await readNote(req))
    channels.publish(user, String(note.id), { event: 'changed' })
    sendJson(res, note)
  }

  const remove: RouteHandler<':id'> = async (req, res, { id }) => {
    const user = requireUser(req)
    const note = notes.remove(user, id)
    channels.publish(user, String(note.id), { event: 'removed' })
    if (note.fileId) await deleteUpload(folder, note.fileId)
    res.writeHead(204).end()
  }

  // Only a route that waits for the client needs a deadline.
  const limit = { ms: settings.DEADLINE_MS }
  return new Router()
    .on('GET', '/notes', list)
    .on('POST', '/notes', deadline(add, limit))
    .on('GET', '/notes/:id', (req, res, { id }) =>
      sendJson(res, notes.find(requireUser(req), id)),
    )
    .on('PUT', '/notes/:id', deadline(change, limit))
    .on('DELETE', '/notes/:id', remove)
    .on('GET', '/events', (req, res) =>
      channels.subscribe(requireUser(req), req, res),
    )
}
