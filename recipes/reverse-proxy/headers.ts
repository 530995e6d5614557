import type {
  IncomingHttpHeaders,
  IncomingMessage,
  OutgoingHttpHeaders,
} from 'node:http'
import { Http2ServerRequest } from 'node:http2'

/** These describe one connection, so they stop here (RFC 9110, 7.6.1). */
const HOP_BY_HOP =
  /^(connection|keep-alive|proxy(-.*)?|te|trailer|transfer-encoding|upgrade)$/

/** What an upstream takes for our word. Some servers read _ as -. */
const VOUCHED_FOR = /^(forwarded|x[-_]forwarded[-_].*|x[-_]real[-_]ip)$/

export function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  // The Connection header can name further ones.
  const named = (headers.connection ?? '').toLowerCase().split(/\s*,\s*/)
  const kept = Object.entries(headers).filter(
    ([name]) => !HOP_BY_HOP.test(name) && !named.includes(name),
  )
  // The length goes last. Once Node has seen it, Node garbles or rejects a
  // Content-Disposition that holds a non-ASCII file name.
  const { 'content-length': length, ...rest } = Object.fromEntries(kept)
  return length ? { ...rest, 'content-length': String(length) } : rest
}

export function upstreamHeaders(
  req: IncomingMessage,
  client: string,
): OutgoingHttpHeaders {
  const headers = endToEnd(req.headers)
  for (const name of Object.keys(headers)) {
    // HTTP/2 lists the method and the path among the headers, as `:path`.
    if (name.startsWith(':') || VOUCHED_FOR.test(name)) delete headers[name]
  }
  delete headers.host // Node fills in the upstream's own.
  delete headers.expect // Node has answered it already.
  const hops = hopsLeft(req)
  if (hops) headers['max-forwards'] = String(hops - 1)
  return {
    ...headers,
    ...framing(req),
    'x-forwarded-for': client || 'unknown',
    'x-forwarded-host': req.headers[':authority'] ?? req.headers.host ?? '',
    'x-forwarded-proto': 'encrypted' in req.socket ? 'https' : 'http',
    via: [req.headers.via ?? [], `${req.httpVersion} proxy`].flat().join(', '),
  }
}

/** How many more proxies may pass this request on (RFC 9110, 7.6.2). */
export function hopsLeft(req: IncomingMessage): number | undefined {
  if (req.method !== 'OPTIONS' && req.method !== 'TRACE') return undefined
  const hops = String(req.headers['max-forwards'])
  return /^\d{1,15}$/.test(hops) ? Number(hops) : undefined
}

export function hasBody(req: IncomingMessage): boolean {
  const length = req.headers['content-length']
  if (length) return Number(length) > 0
  // An HTTP/2 body needs no header to announce it.
  if (req instanceof Http2ServerRequest) return !req.stream.endAfterHeaders
  return 'transfer-encoding' in req.headers
}

/** A body sent without one of these would be read as a second request. */
function framing(req: IncomingMessage): OutgoingHttpHeaders {
  const length = req.headers['content-length']
  if (length) return { 'content-length': length }
  return hasBody(req) ? { 'transfer-encoding': 'chunked' } : {}
}

/** Node undoes only chunking, so any other coding would go on unlabelled. */
export function hasOddCoding({ headers }: IncomingMessage): boolean {
  return !/^chunked$/i.test(headers['transfer-encoding'] ?? 'chunked')
}
