// Stops a stale update. Call requireMatch(req, etag) just before you write.

import type { IncomingMessage } from 'node:http'
import { HttpError } from './http-error.ts'

// #region match
/** Throws unless the client has seen the current version, or sent `*`. */
export function requireMatch(req: IncomingMessage, etag: string): void {
  const header = req.headers['if-match']
  if (!header)
    throw new HttpError(428, 'Send the ETag you last saw in If-Match')
  if (header === '*') return
  const tags: string[] = header.match(/(W\/)?"[^"]*"/gi) ?? []
  if (tags.includes(etag)) return
  if (!tags.some((tag) => tag.startsWith('"'))) {
    const detail = 'If-Match needs an ETag in double quotes, without W/'
    throw new HttpError(tags.length > 0 ? 412 : 400, detail)
  }
  throw new HttpError(412, 'It has changed since you read it')
}
// #endregion
