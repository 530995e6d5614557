// If-None-Match: answer a read with 304 if clientHas(req, etag), and call
// requireNoMatch(req, etag) before a write.

import type { IncomingMessage } from 'node:http'
import { HttpError } from './http-error.ts'

/** Whether If-None-Match names this version, or is `*` for any version. */
export function clientHas(req: IncomingMessage, etag: string): boolean {
  const header = req.headers['if-none-match'] ?? ''
  // includes() also finds the tag in a list, or after W/.
  return header === '*' || header.includes(etag)
}

/** On a write, If-None-Match means "not if it is one of these". */
export function requireNoMatch(req: IncomingMessage, etag: string): void {
  if (!clientHas(req, etag)) return
  throw new HttpError(412, 'It exists, and If-None-Match rules out its version')
}
