// Shared: this file is the same in every recipe that has it.
// Reads a posted HTML form within limits:
// const name = single(await readForm(req), 'name')
import type { IncomingMessage } from 'node:http'
import { BodyError, type BodyLimit, readBytes } from './read-bytes.ts'
import { decodeText, requireType, requireUncompressed } from './read-text.ts'

export interface FormLimits extends BodyLimit {
  /** The most fields. Default 100. */
  maxFields?: number
}

/** The posted fields, of at most 65,536 bytes by default, or a `BodyError`. */
export async function readForm(
  req: IncomingMessage,
  { maxBytes = 65_536, maxFields = 100 }: FormLimits = {},
): Promise<URLSearchParams> {
  requireType(req, 'application/x-www-form-urlencoded')
  requireUncompressed(req)
  // Latin-1 keeps one character for each byte until the escapes are undone.
  const escaped = (await readBytes(req, { maxBytes })).toString('latin1')
  if (escaped.includes('\0')) throw new BodyError(400, 'The form is not text')
  const pairs = escaped.match(/[^&]+/g) ?? []
  if (pairs.length > maxFields) {
    throw new BodyError(413, `The form has over ${maxFields} fields`)
  }

  const type = req.headers['content-type'] ?? ''
  const form = new URLSearchParams()
  for (const pair of pairs) {
    const [rawName = '', ...rest] = pair.split('=')
    const name = decodeField(rawName, type, 'A field name')
    form.append(name, decodeField(rest.join('='), type, `The field "${name}"`))
  }
  return form
}

const OTHER_CHARSET = /charset=(?!utf-8$)/i
/** A byte that was not escaped, or a byte-order mark. */
const UNUSUAL = /[\x80-\xff]|^%ef%bb%bf/i

function decodeField(field: string, type: string, what: string): string {
  const escaped = field.replaceAll('+', ' ')
  if (!OTHER_CHARSET.test(type) && !UNUSUAL.test(escaped)) {
    try {
      // The quick way, for the escaped UTF-8 that browsers send.
      return escaped.includes('%') ? decodeURIComponent(escaped) : escaped
    } catch {
      // A stray % is allowed, and decodeText reports bad UTF-8.
    }
  }
  const toByte = (_: string, hex: string): string =>
    String.fromCharCode(Number.parseInt(hex, 16))
  const bytes = escaped.replace(/%([\da-f]{2})/gi, toByte)
  return decodeText(Buffer.from(bytes, 'latin1'), type, what)
}

/** A field that has one value. `form.get` would silently drop any others. */
export function single(form: URLSearchParams, name: string): string {
  const [value = '', ...others] = form.getAll(name)
  if (others.length === 0) return value
  throw new BodyError(400, `The field "${name}" was sent more than once`)
}
