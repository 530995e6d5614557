// Gives each host name to a listener of its own:
//   createServer(byHost(site, { 'api.example.com': api }))
import type { IncomingMessage } from 'node:http'
import { type Listener, passOn } from './listener.ts'

/** Hands each host name to its site, and all other requests to `next`. */
export function byHost<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  sites: Record<string, Listener<Rest>>,
): Listener<Rest> {
  // A Map, because a plain object has an answer for 'Host: constructor'.
  const table = new Map<string | undefined, Listener<Rest>>()
  for (const [host, site] of Object.entries(sites)) {
    const name = hostName(`http://${host}`)
    if (!name) throw new TypeError(`Not a host name: '${host}'`)
    table.set(name, site)
  }
  return (req, res, ...rest) =>
    passOn(table.get(requestedHost(req)) ?? next, req, res, rest)
}

function requestedHost({
  url = '/',
  headers,
}: IncomingMessage): string | undefined {
  // A whole URL in the request line overrules Host (RFC 9112, 3.2.2).
  const absolute = /^https?:\/\//i.test(url)
  const host = headers[':authority'] ?? headers.host // HTTP/2, or HTTP/1.
  return hostName(absolute ? url : `http://${host ?? ''}`)
}

/** In lower case, without the port or a final dot. */
function hostName(url: string): string | undefined {
  return URL.parse(url)?.hostname.replace(/\.$/, '')
}
