// Sends back a file that saveUpload stored, under its own name:
// await sendUpload(req, res, folder, id)

import { open, readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { create as attachment } from 'content-disposition'
import { HttpError } from './http-error.ts'
import { sendBytes } from './send-bytes.ts'
import { isUploadId, type StoredFile } from './store.ts'

export async function sendUpload(
  _req: IncomingMessage,
  res: ServerResponse,
  folder: string,
  id: string,
): Promise<void> {
  if (!isUploadId(id)) throw new HttpError(404, 'No such file')
  const path = join(folder, id)
  const record = await readFile(`${path}.json`, 'utf8').catch(missingIs404)
  const { name, bytes }: StoredFile = JSON.parse(record)
  const file = await open(path).catch(missingIs404)
  try {
    // #region headers
    res.writeHead(200, {
      'Content-Disposition': attachment(name),
      // Never the uploader's type: their HTML would run as your site.
      'Content-Type': 'application/octet-stream',
      'X-Content-Type-Options': 'nosniff',
      'Content-Length': bytes,
    })
    // #endregion
    await sendBytes(res, file, { length: bytes })
  } finally {
    await file.close()
  }
}

function missingIs404(error: NodeJS.ErrnoException): never {
  throw error.code === 'ENOENT' ? new HttpError(404, 'No such file') : error
}
