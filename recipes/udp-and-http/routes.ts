import type { RequestListener } from 'node:http'
import type { Counters } from './counters.ts'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'

/** Serves `/counters`, `/counters/<name>` and `/dropped` as JSON. */
export function routes(counters: Counters): RequestListener {
  const fixed = new Map<string, unknown>([
    ['/counters', counters],
    ['/dropped', counters.dropped],
  ])

  return (req, res) => {
    const path = req.url?.split('?')[0] ?? ''
    const [, name] = /^\/counters\/(.+)$/.exec(path) ?? []
    const value = name ? counters.get(name) : fixed.get(path)
    const isRead = req.method === 'GET' || req.method === 'HEAD'
    if (!isRead && (name || fixed.has(path))) {
      res.setHeader('Allow', 'GET, HEAD')
      refuse(res, 405)
    } else if (value === undefined) {
      refuse(res, 404)
    } else {
      sendJson(res, value)
    }
  }
}
