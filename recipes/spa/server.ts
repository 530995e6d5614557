import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'
import { pathOf, spa } from './spa.ts'

function api(req: IncomingMessage, res: ServerResponse): void {
  if (pathOf(req) !== '/api/users') {
    refuse(res, 404, 'No such API path')
  } else if (req.method === 'GET' || req.method === 'HEAD') {
    sendJson(res, ['ann', 'ann.lee', 'zoë'])
  } else {
    res.setHeader('Allow', 'GET, HEAD')
    refuse(res, 405)
  }
}

// #region routes
const app = spa(join(import.meta.dirname, 'public'))

const server = createServer((req, res) => {
  const isApi = /^\/api(\/|$)/.test(pathOf(req))
  return isApi ? api(req, res) : app(req, res)
})
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
