import { HttpError } from '../errors/http-error.ts'
import { sendJson } from '../json-api/send-json.ts'
import { type RouteHandler, Router } from '../routing/router.ts'
import { requireUser } from '../sessions/middleware.ts'
import { deadline, type Handler } from '../timeouts/deadline.ts'
import { sendUpload } from '../uploads/download.ts'
import { deleteUpload, saveUpload } from '../uploads/store.ts'
import type { Parts } from './note-routes.ts'

const ONE_FILE = { maxFiles: 1, maxBytes: 5_000_000 }

export function fileRoutes(parts: Parts): Router {
  const { notes, channels, folder, settings } = parts

  // #region attach
  const attach: Handler<[{ id: string }]> = async (
    req,
    res,
    signal,
    { id },
  ) => {
    const user = requireUser(req)
    notes.find(user, id) // Before the upload, so that a 404 comes at once.
    const [file] = (await saveUpload(req, folder, ONE_FILE)).files
    // The file that no note will have: the new one, or the one it replaces.
    let spare: string | null = file.id
    try {
      signal.throwIfAborted()
      spare = notes.setFile(user, id, file).fileId
      const note = notes.find(user, id)
      channels.publish(user, String(note.id), { event: 'changed' })
      sendJson(res, note)
    } finally {
      if (spare) await deleteUpload(folder, spare)
    }
  }
  // #endregion

  const download: RouteHandler<':id'> = (req, res, { id }) => {
    const { fileId } = notes.find(requireUser(req), id)
    if (!fileId) throw new HttpError(404, 'This note has no file')
    return sendUpload(req, res, folder, fileId)
  }

  const detach: RouteHandler<':id'> = async (req, res, { id }) => {
    const user = requireUser(req)
    const before = notes.setFile(user, id)
    if (!before.fileId) throw new HttpError(404, 'This note has no file')
    channels.publish(user, String(before.id), { event: 'changed' })
    await deleteUpload(folder, before.fileId)
    res.writeHead(204).end()
  }

  return new Router()
    .on('PUT', '/notes/:id/file', deadline(attach, { ms: settings.UPLOAD_MS }))
    .on('GET', '/notes/:id/file', download)
    .on('DELETE', '/notes/:id/file', detach)
}
