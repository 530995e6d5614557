// Compresses responses with gzip, deflate, brotli or zstd:
//   createServer(compress(app))

import type { IncomingMessage, ServerResponse } from 'node:http'
import { type Coding, codecs, negotiate } from './codings.ts'
import { isCompressible, SNIFF_BYTES, sniff } from './content-type.ts'
import { intercept, type Plan } from './intercept.ts'
import { type Listener, passOn } from './listener.ts'
import { remember } from './remember.ts'

const codingsFor = remember(negotiate)
const isWorthIt = remember(isCompressible)

// #region compress
/** Compresses whatever `next` sends, in the best coding the client accepts. */
export function compress<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { minBytes = 512 }: { minBytes?: number | undefined } = {},
): Listener<Rest> {
  return (req, res, ...rest) => {
    const accepted = codingsFor(req.headers['accept-encoding'] ?? '')
    intercept(res, {
      bytesNeeded: () =>
        headersSuffice(res) ? 0 : Math.max(minBytes, SNIFF_BYTES),
      plan: (start, ended) => plan(res, accepted, minBytes, start, ended),
    })
    return passOn(next, req, res, rest)
  }
}
// #endregion

function plan(
  res: ServerResponse,
  accepted: Coding[],
  minBytes: number,
  start: Buffer,
  ended: boolean,
): Plan {
  const headers: Plan['headers'] = {}
  if (isProtected(res)) return { headers }

  let type = header(res, 'content-type')
  if (!type && start.length > 0 && !isBodylessOrPartial(res)) {
    type = sniff(start)
    headers['Content-Type'] = type
  }
  if (type && !isWorthIt(type)) return { headers }

  // From here on, another request might be answered differently.
  headers.Vary = withAcceptEncoding(header(res, 'vary'))
  const [coding = 'identity'] = accepted
  if (coding === 'identity') return { headers }

  // A strong ETag promises the very same bytes. A 304 repeats the tag in the
  // form that the client holds.
  const etag = header(res, 'etag')
  const weak = etag.startsWith('"') ? { ETag: `W/${etag}` } : {}
  if (res.statusCode === 304 && !holdsTag(res.req, etag)) {
    return { headers: { ...headers, ...weak } }
  }

  const size = ended
    ? start.length
    : Number(res.getHeader('content-length') ?? Infinity)
  const tooSmall = size < minBytes && accepted.includes('identity')
  if (!type || size === 0 || tooSmall || isBodylessOrPartial(res)) {
    return { headers }
  }
  return {
    codec: codecs[coding],
    headers: {
      ...headers,
      ...weak,
      'Content-Encoding': coding,
      // Both of these count bytes of the uncompressed body.
      'Content-Length': undefined,
      'Accept-Ranges': undefined,
    },
  }
}

/** Whether waiting for more of the body would only delay it. */
function headersSuffice(res: ServerResponse): boolean {
  if (isProtected(res) || isBodylessOrPartial(res)) return true
  const type = header(res, 'content-type')
  return /^text\/event-stream/i.test(type) || (!!type && !isWorthIt(type))
}

/** Whether the handler has said that these exact bytes must arrive. */
function isProtected(res: ServerResponse): boolean {
  return (
    res.hasHeader('content-encoding') ||
    res.hasHeader('content-digest') ||
    res.hasHeader('repr-digest') ||
    /\bno-transform\b/i.test(header(res, 'cache-control'))
  )
}

function isBodylessOrPartial(res: ServerResponse): boolean {
  return (
    res.req.method === 'HEAD' ||
    res.statusCode < 200 ||
    [204, 205, 206, 304].includes(res.statusCode) ||
    res.hasHeader('content-range')
  )
}

function holdsTag(req: IncomingMessage, etag: string): boolean {
  const tags = req.headers['if-none-match']?.split(',') ?? []
  return tags.some((tag) => tag.trim() === etag)
}

function withAcceptEncoding(vary: string): string {
  if (/(^|,)\s*(\*|accept-encoding)\s*(,|$)/i.test(vary)) return vary
  return vary ? `${vary}, Accept-Encoding` : 'Accept-Encoding'
}

function header(res: ServerResponse, name: string): string {
  return String(res.getHeader(name) ?? '')
}
