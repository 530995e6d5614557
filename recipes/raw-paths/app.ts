import type { IncomingMessage, ServerResponse } from 'node:http'
import { decode, splitTarget } from './split-target.ts'

/** Says what arrived, so that you can see what a redirect did to it. */
export function app(req: IncomingMessage, res: ServerResponse): void {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  const { path, query } = splitTarget(req.url)
  if (path.startsWith('/links/')) {
    const link = readLink(path.slice('/links/'.length), query)
    res.statusCode = link ? 200 : 400
    res.end(link ? `Link to ${link.href}\n` : 'Expected an http or https URL\n')
  } else if (path.startsWith('/compare/')) {
    const parsed = URL.parse(path, 'http://localhost')?.pathname
    res.end(`req.url  ${path}\nnew URL  ${parsed}\n`)
  } else {
    const length = req.headers['content-length']
    const body = length ? `${length} bytes` : 'no body'
    res.end(`${req.method} ${path}${query} with ${body}\n`)
  }
}

/** Reads a URL that was pasted into the path as it is, or escaped whole. */
function readLink(rest: string, query: string): URL | undefined {
  // Decoding a pasted URL would damage the escapes that are its own.
  const text = /^https?%3A/i.test(rest) ? decode(rest) : rest + query
  if (!text || !/^https?:\/\//i.test(text)) return undefined
  return URL.parse(text) ?? undefined
}
