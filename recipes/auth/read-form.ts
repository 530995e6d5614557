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

  const type = req.headers['content-type']
  const form = new URLSearchParams()
  for (const pair of pairs) {
    const [rawName = '', ...rest] = pair.split('=')
    const name = decodeText(undoEscapes(rawName), type, 'A field name')
    const value = undoEscapes(rest.join('='))
    form.append(name, decodeText(value, type, `The field "${name}"`))
  }
  return form
}

function undoEscapes(escaped: string): Buffer {
  const toByte = (_: string, hex: string): string =>
    String.fromCharCode(Number.parseInt(hex, 16))
  const bytes = escaped.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, toByte)
  return Buffer.from(bytes, 'latin1')
}

/** A field that has one value. `form.get` would silently drop any others. */
export function single(form: URLSearchParams, name: string): string {
  const [value = '', ...others] = form.getAll(name)
  if (others.length === 0) return value
  throw new BodyError(400, `The field "${name}" was sent more than once`)
}
