// Answers 429 to a client that sends too many requests:
// `createServer(rateLimit(app, { burst: 20, refillMs: 1000 }))`.
import type { IncomingMessage } from 'node:http'
import { type BucketOptions, Buckets } from './buckets.ts'
import { byAddress } from './client-address.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'
import type { TrustedProxies } from './trusted-proxies.ts'

export interface RateLimitOptions extends BucketOptions {
  /** Your own proxies: how many, or their addresses. Default: none. */
  trustedProxies?: TrustedProxies | undefined
  /** Requests with the same key share a bucket. Default: their address. */
  key?: (req: IncomingMessage) => string
}

export function rateLimit<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  options: RateLimitOptions = {},
): Listener<Rest> {
  const { trustedProxies, key = byAddress(trustedProxies) } = options
  const buckets = new Buckets(options)
  return (req, res, ...rest) => {
    const waitMs = buckets.take(key(req))
    if (waitMs === 0) return passOn(next, req, res, rest)
    // Whole seconds, rounded up, so that a client that obeys is not too early.
    res.setHeader('Retry-After', Math.ceil(waitMs / 1000))
    return refuse(res, 429)
  }
}
