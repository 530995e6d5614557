import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { account } from '../api.ts'
import { catchErrors } from '../catch-errors.ts'

type Listener = (req: IncomingMessage, res: ServerResponse) => unknown

const TRUSTED = /^https:\/\/(pr-\d+\.)?app\.example/

function allowPreviews(next: Listener): Listener {
  return (req, res) => {
    const { origin = '' } = req.headers
    const trusted = TRUSTED.test(origin)
    res.appendHeader('Vary', 'Origin')
    if (trusted) {
      res.setHeader('Access-Control-Allow-Origin', origin)
      res.setHeader('Access-Control-Allow-Credentials', 'true')
    }

    const isPreflight =
      req.method === 'OPTIONS' &&
      'origin' in req.headers &&
      'access-control-request-method' in req.headers
    if (!isPreflight) return next(req, res)
    if (!trusted) return res.writeHead(403).end()
    return res.writeHead(204, { 'Access-Control-Allow-Methods': 'PUT' }).end()
  }
}

const server = createServer(allowPreviews(catchErrors(account)))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
