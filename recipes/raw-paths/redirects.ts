// Redirects double slashes and moved pages with 308, which keeps a POST whole:
//   createServer(collapseSlashes(redirectMoved(app, { pages })))

import type { ServerResponse } from 'node:http'
import { type Listener, passOn } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { decode, splitTarget } from './split-target.ts'

/** Redirects /a//b to /a/b, except under the prefixes in `keep`. */
export function collapseSlashes<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { keep = [] }: { keep?: string[] | undefined } = {},
): Listener<Rest> {
  // #region collapse
  return (req, res, ...rest) => {
    const { path, query } = splitTarget(req.url)
    const kept = keep.some((prefix) => path.startsWith(prefix))
    const doubled = path.startsWith('/') && path.includes('//')
    if (kept || !doubled) return passOn(next, req, res, rest)

    // Browsers read a backslash as a slash, so '/\name' is another host.
    // A '#' would end the path early.
    const tidy = path.replace(/\/+/g, '/').replace(/[\\#]/g, encodeURIComponent)
    return redirect(res, tidy + query)
  }
  // #endregion
}

function redirect(res: ServerResponse, target: string): void {
  const location = mountPath(res.req) + target
  res.writeHead(308, { Location: location, 'Content-Length': 0 }).end()
}

/** Redirects old paths to new ones on this site. Write both unescaped. */
export function redirectMoved<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { pages }: { pages: Record<string, string> },
): Listener<Rest> {
  const moves = new Map(Object.entries(pages))
  const locations = new Map<string | undefined, string>()
  for (const from of moves.keys()) {
    locations.set(from, encodeURI(lastStop(moves, from)))
  }
  return (req, res, ...rest) => {
    const { path, query } = splitTarget(req.url)
    const location = locations.get(decode(path))
    return location
      ? redirect(res, location + query)
      : passOn(next, req, res, rest)
  }
}

/** Follows a page that has moved more than once, so that clients need not. */
function lastStop(moves: Map<string, string>, from: string): string {
  const route: string[] = []
  let path = from
  while (!route.includes(path)) {
    if (!/^\/(?!\/)[^?#]*$/.test(path)) {
      throw new TypeError(`Not a plain path on this site: '${path}'`)
    }
    const to = moves.get(path)
    if (to === undefined) return path
    route.push(path)
    path = to
  }
  throw new Error(`Redirect loop: ${[...route, path].join(' -> ')}`)
}
