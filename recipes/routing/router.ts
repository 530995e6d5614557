// Sends each method and path to its own handler:
//   const router = new Router().on('GET', '/users/:id', handler)
//   createServer(router.handle)

import { type IncomingMessage, METHODS, type ServerResponse } from 'node:http'
import { catchErrors } from './catch-errors.ts'
import { discardBody } from './linger.ts'
import type { Listener } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { refuse } from './refuse.ts'
import { RouteTree } from './route-tree.ts'
import { parseTarget, withoutTrailingSlash } from './target.ts'

/** The names in a pattern: '/users/:id/*rest' gives 'id' | 'rest'. */
type Names<Pattern> = Pattern extends `${infer Head}/${infer Tail}`
  ? Names<Head> | Names<Tail>
  : Pattern extends `${':' | '*'}${infer Name}`
    ? Name
    : never

export type RouteHandler<Pattern extends string = string> = Listener<
  [params: Record<Names<Pattern>, string> & Record<string, string>]
>

export interface RouterOptions {
  /** Called with the status already set to 404. */
  notFound?: Listener | undefined
  /** Called with the status already set to 405, and `Allow` filled in. */
  methodNotAllowed?: Listener | undefined
}

export class Router {
  readonly #tree = new RouteTree<RouteHandler>()
  readonly #routes: [method: string, pattern: string, handler: RouteHandler][] =
    []
  readonly #parents: { parent: Router; prefix: string }[] = []
  readonly #notFound: Listener
  readonly #methodNotAllowed: Listener

  constructor(options: RouterOptions = {}) {
    this.#notFound = options.notFound ?? sendStatus
    this.#methodNotAllowed = options.methodNotAllowed ?? sendStatus
  }

  /** Adds a route. `:name` matches one segment, and `*name` all the rest. */
  on<Pattern extends string>(
    method: string,
    pattern: Pattern,
    handler: RouteHandler<Pattern>,
  ): this {
    const verb = method.toUpperCase()
    if (!METHODS.includes(verb)) throw new Error(`Unknown method: ${method}`)
    this.#tree.add(verb, pattern, handler as RouteHandler)
    this.#routes.push([verb, pattern, handler as RouteHandler])
    for (const { parent, prefix } of this.#parents) {
      parent.on(verb, join(prefix, pattern), handler as RouteHandler)
    }
    return this
  }

  /**
   * Serves another router's routes under a prefix, including those it gains
   * later. The outermost router answers every 404 and 405.
   */
  mount(prefix: string, router: Router): this {
    if (this.#isWithin(router)) throw new Error('A router cannot hold itself')
    for (const [method, pattern, handler] of router.#routes) {
      this.on(method, join(prefix, pattern), handler)
    }
    router.#parents.push({ parent: this, prefix })
    return this
  }

  /** Pass this to `createServer`. It returns what the handler returns. */
  readonly handle: Listener = catchErrors((req, res) =>
    this.#dispatch(req, res),
  )

  #dispatch(req: IncomingMessage, res: ServerResponse): unknown {
    const { method = 'GET', url = '/' } = req
    // This form asks about the server as a whole.
    if (method === 'OPTIONS' && url === '*') return res.writeHead(204).end()

    const target = parseTarget(url)
    if (!target) {
      return refuse(res, 400, 'Bad Request: malformed path or percent-escape')
    }

    const match = this.#tree.find(method, target.segments)
    if (match) return match.handler(req, res, match.params)

    const allowed = this.#tree.methods(target.segments)
    if (allowed.size > 0) {
      if (allowed.has('GET')) allowed.add('HEAD')
      res.setHeader('Allow', [...allowed.add('OPTIONS')].sort().join(', '))
      if (method === 'OPTIONS') return res.writeHead(204).end()
      res.statusCode = 405
      return this.#methodNotAllowed(req, res)
    }

    const strayed =
      target.segments.at(-1) === '' &&
      this.#tree.methods(target.segments.slice(0, -1)).size > 0
    if (strayed) {
      discardBody(req) // Or a client that is still sending would miss this.
      res.statusCode = 308
      res.setHeader('Location', mountPath(req) + withoutTrailingSlash(target))
      res.setHeader('Content-Type', 'text/plain; charset=utf-8')
      res.setHeader('Content-Length', 19)
      return res.end('Permanent Redirect\n')
    }

    res.statusCode = 404
    return this.#notFound(req, res)
  }

  #isWithin(router: Router): boolean {
    if (this === router) return true
    return this.#parents.some(({ parent }) => parent.#isWithin(router))
  }
}

/** A mounted '/' is the prefix itself: '/users', not '/users/'. */
function join(prefix: string, pattern: string): string {
  const base = prefix.replace(/\/$/, '')
  return base && pattern === '/' ? base : base + pattern
}

function sendStatus(_req: IncomingMessage, res: ServerResponse): void {
  refuse(res, res.statusCode)
}
