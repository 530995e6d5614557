// A server with each fault that no recipe's naive.ts has. Most have a path of their own.
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { createGzip, gzipSync } from 'node:zlib'

const long = 'Tea and milk. '.repeat(300)
const cached = { 'Cache-Control': 'max-age=60' }
const stream = { 'Content-Type': 'text/event-stream' }

const routes: Record<string, Parameters<typeof createServer>[1]> = {
  '/': (req, res) =>
    res.writeHead(req.method === 'GET' ? 200 : 404, { 'Content-Type': 'text/plain' }).end(long),
  '/no-allow': (req, res) => res.writeHead(req.method === 'GET' ? 200 : 405).end(),
  '/gzip': (_req, res) =>
    res.writeHead(200, { ...cached, 'Content-Encoding': 'gzip' }).end(gzipSync(long)),
  '/mislabelled': (_req, res) => res.writeHead(200, { 'Content-Encoding': 'gzip' }).end(long),
  '/length': (_req, res) => res.writeHead(200, { 'Content-Length': 'Zoë'.length }).end('Zoë'),
  '/etag': (req, res) =>
    res.writeHead(req.headers['if-none-match'] ? 304 : 200, { ETag: '"1"' }).end(),
  '/half': (_req, res) => res.write('Half', () => res.destroy()),
  '/cookie': (_req, res) => res.writeHead(200, { ...cached, 'Set-Cookie': 'id=a-secret' }).end(),
  '/origin': (req, res) =>
    res
      .writeHead(200, { ...cached, 'Access-Control-Allow-Origin': req.headers.origin ?? '*' })
      .end(),
  '/claims-65': (_req, res) =>
    res.writeHead(200, { Connection: 'keep-alive', 'Keep-Alive': 'timeout=65' }).end(),
  '/untyped': (_req, res) => res.write('data: 1\n\n'),
  async '/json'(req, res) {
    const body = await text(req)
    try {
      res.end(String(JSON.parse(body).name))
    } catch (error) {
      res.writeHead(500).end(`\x1b[2J${(error as Error).stack}`)
    }
  },
  '/events'(req, res) {
    const gzip = req.headers['accept-encoding'] === 'gzip' ? createGzip() : undefined
    res.writeHead(200, gzip ? { ...stream, 'Content-Encoding': 'gzip' } : stream).flushHeaders()
    gzip?.pipe(res)
    ;(gzip ?? res).write('data: 1\n\n')
  },
}

const server = createServer((req, res) => {
  const path = decodeURIComponent(req.url ?? '')
  const route = routes[path]
  if (route) route(req, res)
  else res.writeHead(404, { 'Content-Type': 'text/html' }).end(`<p>Nothing is at ${path}`)
})
Object.assign(server, { keepAliveTimeout: 200, keepAliveTimeoutBuffer: 0 })
server.listen(Number(process.env.PORT), '127.0.0.1')
