import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { account } from '../api.ts'
import { catchErrors } from '../catch-errors.ts'

type Listener = (req: IncomingMessage, res: ServerResponse) => unknown

function isTrusted(origin: string): boolean {
  const url = URL.parse(origin)
  if (url?.origin !== origin || url.protocol !== 'https:') return false
  const [first = '', ...rest] = url.host.split('.')
  const site = /^pr-[0-9]+$/.test(first) ? rest.join('.') : url.host
  return site === 'app.example'
}

function allowPreviews(next: Listener): Listener {
  return (req, res) => {
    const { origin, 'access-control-request-method': wanted } = req.headers
    const headers = new Map([['vary', 'Origin']])
    if (origin && isTrusted(origin)) {
      headers.set('access-control-allow-credentials', 'true')
      headers.set('access-control-allow-origin', origin)
    }
    res.setHeaders(headers)

    if (req.method !== 'OPTIONS' || !wanted) {
      next(req, res)
    } else if (headers.has('access-control-allow-origin')) {
      res.statusCode = 204
      res.setHeader('access-control-allow-methods', 'GET, HEAD, PUT').end()
    } else {
      res.statusCode = 403
      res.end('This origin is not trusted\n')
    }
  }
}

const server = createServer(allowPreviews(catchErrors(account)))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
