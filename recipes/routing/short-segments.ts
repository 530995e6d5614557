// The heart of `Router`: match by segments, and tell 405 from 404.
import { createServer, type ServerResponse } from 'node:http'

type Params = Record<string, string>
type Handler = (res: ServerResponse, params: Params) => void

// #region match
const routes: [method: string, pattern: string, handler: Handler][] = [
  ['GET', '/users/:id', (res, { id }) => res.end(`User ${id}\n`)],
  ['DELETE', '/users/:id', (res, { id }) => res.end(`Deleted ${id}\n`)],
]

function match(pattern: string, segments: string[]): Params | undefined {
  const parts = pattern.split('/')
  if (parts.length !== segments.length) return undefined
  const params: Params = {}
  for (const [index, part] of parts.entries()) {
    const segment = segments[index]
    if (part.startsWith(':') && segment) params[part.slice(1)] = segment
    else if (part !== segment) return undefined
  }
  return params
}
// #endregion

const server = createServer((req, res) => {
  const [path = ''] = (req.url ?? '/').split('?', 1)
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  let segments: string[]
  try {
    segments = path.split('/').map(decodeURIComponent)
  } catch {
    return res.writeHead(400).end('Bad Request\n') // A broken escape.
  }
  // #region dispatch
  const allowed: string[] = []
  for (const [method, pattern, handler] of routes) {
    const params = match(pattern, segments)
    if (!params) continue
    if (method === req.method) return handler(res, params)
    allowed.push(method) // The right path, for another method.
  }
  if (allowed.length === 0) return res.writeHead(404).end('Not Found\n')
  res.setHeader('Allow', allowed.join(', '))
  return res.writeHead(405).end('Method Not Allowed\n')
  // #endregion
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
