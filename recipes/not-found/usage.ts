import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { methodNotAllowed, notFound } from './unmatched.ts'

// Stands in for your router.
const routes = new Map<string, RequestListener>()
routes.set('GET /', (_req, res) => res.end('Home\n'))

function find(method = 'GET', url = '/'): RequestListener | undefined {
  const [path] = url.split('?', 1)
  return routes.get(`${method === 'HEAD' ? 'GET' : method} ${path}`)
}

const fallback = methodNotAllowed(notFound, {
  // Would this request have found a route, had it used this method?
  matches: (method, req) => find(method, req.url) !== undefined,
})

const server = createServer((req, res) =>
  (find(req.method, req.url) ?? fallback)(req, res),
)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
