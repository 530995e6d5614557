// Forwards requests to other servers by the start of their path:
// `createServer(reverseProxy([{ prefix: '/api', upstream: 'http://...' }]))`.
import { Console } from 'node:console'
import type { IncomingMessage, RequestOptions } from 'node:http'
import type { Writable } from 'node:stream'
import { urlToHttpOptions } from 'node:url'
import { catchErrors } from './catch-errors.ts'
import { type ForwardOptions, forward } from './forward.ts'
import { hasOddCoding, hopsLeft } from './headers.ts'
import type { Listener } from './listener.ts'
import { publicLocation } from './location.ts'
import { mountPath } from './mount-path.ts'
import { refuse } from './refuse.ts'
import { addressBehind, type TrustedProxies } from './trusted-proxies.ts'

export interface Route extends ForwardOptions {
  /** Whole segments, such as `/api`. The longest prefix that fits wins. */
  prefix: string
  /** An http: URL. Its path takes the place of the prefix. */
  upstream: string
  /** Return false to answer 403 without contacting the upstream. */
  allow?: (req: IncomingMessage) => boolean | Promise<boolean>
  /** Pass `Location` on as it is, without putting the prefix back. */
  keepLocation?: boolean
}

export interface ProxyOptions {
  /** The proxies in front of this one, which know the client's address. */
  trustedProxies?: TrustedProxies | undefined
  /** Where an upstream's failure is printed. Default: standard error. */
  output?: Writable | undefined
}

/** A `..` segment, in the spellings that an upstream might resolve. */
const CLIMBS = /([/\\]|%2f|%5c)(\.|%2e){2}($|[/\\;#]|%2f|%5c|%3b)/i

export function reverseProxy(
  routes: Route[],
  { trustedProxies, output }: ProxyOptions = {},
): Listener {
  const addressOf = addressBehind(trustedProxies)
  const printer = output ? new Console(output) : console
  const table = routes
    .map(prepare)
    .sort((a, b) => b.prefix.length - a.prefix.length)

  return catchErrors(async (req, res) => {
    const client = addressOf(req)
    const target = req.url ?? ''
    const [path = ''] = target.split('?')
    if (!path.startsWith('/')) return refuse(res, 400, 'Send a path, not a URL')
    if (CLIMBS.test(path)) return refuse(res, 400, 'A path cannot contain ..')
    if (hasOddCoding(req)) return refuse(res, 501, 'Unknown Transfer-Encoding')
    const route = table.find(({ prefix }) =>
      `${path}/`.startsWith(`${prefix}/`),
    )
    if (!route) return refuse(res, 404, 'No upstream for this path')
    if (route.allow && !(await route.allow(req))) return refuse(res, 403)
    if (hopsLeft(req) === 0) {
      return req.method === 'OPTIONS'
        ? res.end('Max-Forwards ran out at the proxy\n')
        : refuse(res, 501, 'The proxy does not answer TRACE')
    }

    const { origin, address, base } = route
    const prefix = mountPath(req) + route.prefix
    const relocate = (to: string): string =>
      route.keepLocation ? to : publicLocation(to, { origin, base, prefix })
    // The client's text goes into the path alone, and never picks the host.
    const rest = base + target.slice(route.prefix.length)
    const rewritten = rest.startsWith('/') ? rest : `/${rest}`
    const trip = { origin, address, path: rewritten, client, relocate, printer }
    forward(req, res, trip, route)
  })
}

type Prepared = Route & {
  origin: string
  address: RequestOptions
  base: string
}

function prepare(route: Route): Prepared {
  const { protocol, origin, pathname } = new URL(route.upstream)
  if (protocol !== 'http:') throw new TypeError(`Not an http: URL: ${origin}`)
  if (!route.prefix.startsWith('/')) {
    throw new TypeError(`A prefix must start with a slash: ${route.prefix}`)
  }
  const prefix = route.prefix.replace(/\/$/, '')
  const address = urlToHttpOptions(new URL(origin))
  const base = pathname.replace(/\/$/, '')
  return { ...route, prefix, origin, address, base }
}
