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

/** The headers that go on to the next hop, but for those that `drop` picks. */
export function endToEnd(
  headers: IncomingHttpHeaders,
  drop?: (name: string) => boolean,
): IncomingHttpHeaders {
  // #region hop
  // The Connection header can name further ones.
  const named = (headers.connection ?? '').toLowerCase().split(/\s*,\s*/)
  const kept: IncomingHttpHeaders = {}
  for (const name of Object.keys(headers)) {
    if (HOP_BY_HOP.test(name) || named.includes(name) || drop?.(name)) continue
    if (name !== 'content-length') kept[name] = headers[name]
  }
  // #endregion
  // The length goes last. Once Node has seen it, Node garbles or rejects a
  // Content-Disposition that holds a non-ASCII file name.
  const length = headers['content-length']
  if (length && !named.includes('content-length')) {
    kept['content-length'] = String(length)
  }
  return kept
}

function staysHere(name: string): boolean {
  // HTTP/2 lists the method and the path among the headers, as `:path`.
  if (name.startsWith(':') || VOUCHED_FOR.test(name)) return true
  // Node fills in the upstream's own Host, and has answered Expect already.
  return name === 'host' || name === 'expect'
}

export function upstreamHeaders(
  req: IncomingMessage,
  client: string,
): OutgoingHttpHeaders {
  const { host = '', ':authority': authority, via } = req.headers
  const headers = endToEnd(req.headers, staysHere)
  const hops = hopsLeft(req)
  if (hops) headers['max-forwards'] = String(hops - 1)
  return Object.assign(headers, framing(req), {
    'x-forwarded-for': client || 'unknown',
    'x-forwarded-host': authority ?? host,
    'x-forwarded-proto': 'encrypted' in req.socket ? 'https' : 'http',
    via: `${via ? `${via}, ` : ''}${req.httpVersion} proxy`,
  })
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
