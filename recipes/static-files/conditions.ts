// Conditional and range requests, by RFC 9110 sections 13 and 14.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { parse as parseRange, type Range } from 'range-parser'

export interface Version {
  etag: string
  /** In milliseconds, rounded down to the second as HTTP dates are. */
  modified: number
  size: number
}

export interface Decision {
  status: 200 | 206 | 304 | 412 | 416
  range?: Range
}

export function decide(req: IncomingMessage, file: Version): Decision {
  const { headers, method } = req
  if (failsPrecondition(headers, file)) return { status: 412 }
  if (isCached(headers, file)) return { status: 304 }
  if (method !== 'GET' || !headers.range) return { status: 200 }
  if (!mayResume(headers, file)) return { status: 200 }

  const { type, code, ranges } = parseRange(file.size, headers.range)
  if (type !== 'bytes' || code & MALFORMED) return { status: 200 }
  const [range, ...more] = ranges
  if (!range) return { status: code & OUT_OF_BOUNDS ? 416 : 200 }
  // A server may ignore Range, which spares us a multipart response.
  return more.length > 0 ? { status: 200 } : { status: 206, range }
}

// The bits of range-parser's result code.
const MALFORMED = 1
const OUT_OF_BOUNDS = 2

function failsPrecondition(
  headers: IncomingHttpHeaders,
  { etag, modified }: Version,
): boolean {
  const tags = headers['if-match']
  if (tags !== undefined) return !listsAny(tags, [etag])
  return modified > parseDate(headers['if-unmodified-since'])
}

function isCached(
  headers: IncomingHttpHeaders,
  { etag, modified }: Version,
): boolean {
  const tags = headers['if-none-match']
  // Only here does a weak tag count. A compressing proxy may have added W/.
  if (tags !== undefined) return listsAny(tags, [etag, `W/${etag}`])
  return modified <= parseDate(headers['if-modified-since'])
}

function mayResume(
  headers: IncomingHttpHeaders,
  { etag, modified }: Version,
): boolean {
  const held = headers['if-range']?.toString()
  if (held === undefined || held === etag) return true
  // Until its second is over, a date may yet stand for two versions.
  return modified === parseDate(held) && Date.now() - modified >= 1000
}

function listsAny(header: string, wanted: string[]): boolean {
  if (header === '*') return true
  const tags = header.match(/(W\/)?"[^"]*"/gi) ?? []
  return tags.some((tag) => wanted.includes(tag.replace(/^w/, 'W')))
}

/** The usual form, and the two obsolete ones that a server must accept. */
const DATE_FORMS = [
  /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/i,
  /^\w{6,9}, \d\d-\w{3}-\d\d \d\d:\d\d:\d\d GMT$/i,
  /^\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}$/,
]

/** NaN for anything else, which makes every comparison false. */
function parseDate(text = ''): number {
  if (!DATE_FORMS.some((form) => form.test(text))) return Number.NaN
  return Date.parse(text.replace(/( GMT)?$/i, ' GMT'))
}
