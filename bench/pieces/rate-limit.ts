import proxyAddr from 'proxy-addr'
import { rateLimit } from '../../recipes/rate-limit/rate-limit.ts'
import type { Listener, Piece } from '../piece.ts'

const hello: Listener = (_req, res) => res.end('Hello')
/** So many that no request is refused. */
const perMinute = 1e9

const addresses = (): string[] =>
  Array.from({ length: 20_000 }, (_, n) => `10.0.${n >> 8}.${n % 256}`)

export default {
  sameWork: true,
  // The size is the number of proxies in front.
  workloads: [
    { title: 'One client', size: 0 },
    {
      title: '20,000 clients behind a proxy',
      size: 1,
      varying: { header: 'X-Forwarded-For', values: addresses },
    },
  ].map((workload) => ({ ...workload, target: 1, connections: 32, path: '/', expected: 'Hello' })),
  listeners: {
    recipe: (trustedProxies) =>
      rateLimit(hello, { burst: perMinute, refillMs: 60_000 / perMinute, trustedProxies }),
    async 'rate-limiter-flexible'(proxies) {
      const { RateLimiterMemory } = await import('rate-limiter-flexible')
      const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 })
      // This is how Express works out `req.ip`.
      const isTrusted = (_address: string, hop: number): boolean => hop < proxies
      return (req, res) =>
        limiter.consume(proxyAddr(req, isTrusted)).then(
          () => hello(req, res),
          () => res.writeHead(429).end(),
        )
    },
    bare() {
      const counts = new Map<unknown, number>()
      return (req, res) => {
        const client = req.headers['x-forwarded-for'] ?? req.socket.remoteAddress
        counts.set(client, (counts.get(client) ?? 0) + 1)
        hello(req, res)
      }
    },
  },
} satisfies Piece
