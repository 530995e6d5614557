// Gives every response the same headers, which a handler can still override:
//   createServer(defaultHeaders(app))

import { validateHeaderName, validateHeaderValue } from 'node:http'
import { type Listener, passOn } from './listener.ts'
import { noStoreByDefault } from './no-store.ts'

export { sendJson } from './send-json.ts'

type HeaderTable = Record<string, string | string[]>

export const SAFE_HEADERS: HeaderTable = {
  // Load nothing from other sites, and appear in nobody's frame.
  'Content-Security-Policy': "default-src 'self'; frame-ancestors 'none'",
  // Believe Content-Type, and never guess that text is a script or a page.
  'X-Content-Type-Options': 'nosniff',
  // Do not tell the next site which page the visitor came from.
  'Referrer-Policy': 'same-origin',
  // Keep private answers out of caches. Public routes override this.
  'Cache-Control': 'no-store',
}

export function defaultHeaders<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { headers = SAFE_HEADERS }: { headers?: HeaderTable | undefined } = {},
): Listener<Rest> {
  const entries = Object.entries(headers)
  // Better to throw now than on the first request.
  for (const [name, value] of entries) {
    validateHeaderName(name)
    validateHeaderValue(name, String(value))
  }

  // #region set
  return (req, res, ...rest) => {
    for (const [name, value] of entries) {
      if (name === 'Cache-Control' && value === 'no-store') {
        noStoreByDefault(res)
        continue
      }
      // Copy a list, or appendHeader would add to it for every later request.
      res.setHeader(name, Array.isArray(value) ? [...value] : value)
    }
    return passOn(next, req, res, rest)
  }
  // #endregion
}
