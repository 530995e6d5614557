import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import FindMyWay, { type HTTPMethod } from 'find-my-way'
import { format, formatOf } from './format.ts'
import { methodNotAllowed, notFound } from './unmatched.ts'

// find-my-way does not add HEAD to a GET route by itself.
const READ: HTTPMethod[] = ['GET', 'HEAD']

function text(line: string): (req: unknown, res: ServerResponse) => void {
  return (_req, res) => {
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    res.setHeader('Content-Length', Buffer.byteLength(line) + 1)
    res.end(`${line}\n`)
  }
}

// #region catch-all
// These stand in for pages that editors add to a database.
const pages = new Map([['/help/returns', text('How to return an order')]])

function catchAll(req: IncomingMessage, res: ServerResponse): unknown {
  const [path = ''] = (req.url ?? '').split('?', 1)
  const page = pages.get(path)
  if (!page) return notFound(req, res)
  if (reads(req.method)) return page(req, res)
  return methodNotAllowed(notFound, { matches: reads })(req, res)
}

function reads(method?: string): boolean {
  return method === 'GET' || method === 'HEAD'
}
// #endregion

const router = FindMyWay({
  constraints: { format },
  // By default, a parameter of over 100 characters is a 404.
  maxParamLength: Number.POSITIVE_INFINITY,
  defaultRoute: methodNotAllowed(catchAll, { matches }),
})

router.on(READ, '/', text('Home'))
router.on(READ, '/orders', text('Your orders'))
router.on('POST', '/orders', text('Ordered'))
router.on(READ, '/orders/:id/receipt', text('Your receipt'))
router.on(READ, '/report', { constraints: { format: 'csv' } }, text('tea,3'))

function matches(method: string, req: IncomingMessage): boolean {
  const constraints = { format: formatOf(req) }
  return router.find(method as HTTPMethod, req.url ?? '/', constraints) !== null
}

const server = createServer((req, res) => router.lookup(req, res))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
