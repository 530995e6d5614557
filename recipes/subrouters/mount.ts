// Gives each path prefix to a listener of its own:
//   createServer(mount(notFound, { '/api': api, '/admin': admin }))

import type { IncomingMessage } from 'node:http'
import { type Listener, passOn } from './listener.ts'
import { mountPath } from './mount-path.ts'

export type { Listener }

/** The names that Express uses, so that code written for it works here too. */
type Mounted = IncomingMessage & {
  baseUrl?: string
  originalUrl?: string | undefined
}

// #region mount
/** Hands each prefix to its group, and all other requests to `next`. */
export function mount<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  groups: Record<string, Listener<Rest>>,
): Listener<Rest> {
  // Longest first, so that /api/v1 is tried before /api.
  const table = Object.entries(groups).sort(([a], [b]) => b.length - a.length)
  for (const [prefix] of table) checkPrefix(prefix)

  return (req: Mounted, res, ...rest) => {
    const url = withoutOrigin(req.url ?? '/')
    for (const [prefix, group] of table) {
      if (!url.startsWith(prefix)) continue
      const inner = url.slice(prefix.length)
      // The prefix must end where a segment does: /api/v10 is not /api/v1.
      if (!/^($|[/?])/.test(inner)) continue
      req.originalUrl ??= req.url
      req.baseUrl = mountPath(req) + prefix
      req.url = inner.startsWith('/') ? inner : `/${inner}`
      return passOn(group, req, res, rest)
    }
    return passOn(next, req, res, rest)
  }
}
// #endregion

/** A client that is talking to a proxy sends 'http://host/path'. */
function withoutOrigin(url: string): string {
  return url.replace(/^https?:\/\/[^/?#]*/i, '')
}

function checkPrefix(prefix: string): void {
  if (/^(\/[\w.~%@-]+)+$/.test(prefix)) return
  throw new TypeError(`A prefix looks like /api/v1, not '${prefix}'`)
}
