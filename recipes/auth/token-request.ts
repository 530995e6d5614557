import type { IncomingMessage } from 'node:http'
import { unescape as percentDecode } from 'node:querystring'
import { HttpError } from './http-error.ts'
import { readForm } from './read-form.ts'
import { type ErrorFormat, ID_HEADER } from './refuse.ts'

const MAX_FORM_BYTES = 4096

/** A refusal with one of the codes of RFC 6749, section 5.2. */
export function oauthError(code: string, why: string): HttpError {
  const extra = { error: code }
  if (code !== 'invalid_client') return new HttpError(400, why, { extra })
  const headers = { 'WWW-Authenticate': 'Basic realm="token"' }
  return new HttpError(401, why, { extra, headers })
}

/** That section's format, the only one that OAuth's clients can read. */
export const asOAuth: ErrorFormat = ({ status, message, problem }, res) => {
  const body = JSON.stringify({
    error: problem.error ?? (status < 500 ? 'invalid_request' : 'server_error'),
    // It allows only ASCII here, and no double quote or backslash.
    error_description: message.replace(/[^ -~]|["\\]/g, "'"),
    requestId: res.getHeader(ID_HEADER),
  })
  return { type: 'application/json', body: `${body}\n` }
}

/** The id and secret from `Authorization: Basic`, or empty strings. */
export function readBasic(req: IncomingMessage): [id: string, secret: string] {
  const header = req.headers.authorization ?? ''
  const [, encoded = ''] = header.match(/^Basic +(\S+)$/i) ?? []
  const pair = Buffer.from(encoded, 'base64').toString()
  // OAuth clients form-encode each half first (RFC 6749, section 2.3.1).
  const [id = '', ...secret] = pair
    .split(':')
    .map((part) => percentDecode(part.replaceAll('+', ' ')))
  return [id, secret.join(':')]
}

export async function readParameters(
  req: IncomingMessage,
): Promise<URLSearchParams> {
  const limit = { maxBytes: MAX_FORM_BYTES }
  const form = await readForm(req, limit).catch((error: HttpError) => {
    // OAuth has no 415.
    throw error.status === 415 ? new HttpError(400, error.message) : error
  })
  if (new Set(form.keys()).size === form.size) return form
  throw oauthError('invalid_request', 'A parameter is repeated')
}

export function required(form: URLSearchParams, name: string): string {
  const value = form.get(name)
  if (value) return value
  throw oauthError('invalid_request', `${name} is missing`)
}
