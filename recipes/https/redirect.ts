import type { RequestListener } from 'node:http'
import { mountPath } from './mount-path.ts'
import { refuse } from './refuse.ts'

/** Sends plain HTTP to the same path at an origin with no trailing slash. */
export function redirectTo(origin: string): RequestListener {
  return (req, res) => {
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      refuse(res, 403, 'Use HTTPS')
    } else if (req.url?.startsWith('/')) {
      // Not new URL(req.url, origin), which reads //a.example as a host.
      res.writeHead(308, { Location: origin + mountPath(req) + req.url }).end()
    } else {
      refuse(res, 400)
    }
  }
}
