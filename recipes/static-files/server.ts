import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { catchErrors } from './catch-errors.ts'
import { refuse } from './refuse.ts'
import { sendFile } from './send-file.ts'
import { staticFiles } from './static-files.ts'

// #region routes
const here = import.meta.dirname

async function app(req: IncomingMessage, res: ServerResponse): Promise<void> {
  const [path] = (req.url ?? '').split('?')
  if (path === '/api/status') {
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      res.setHeader('Allow', 'GET, HEAD')
      return refuse(res, 405)
    }
    res.setHeader('Content-Type', 'application/json')
    return void res.end('{"ok":true}\n')
  }
  if (path === '/robots.txt') {
    if (await sendFile(req, res, 'robots.txt', { root: here })) return
  }
  res.writeHead(404, { 'Content-Type': 'text/html; charset=utf-8' })
  res.end('<h1>No such page</h1>\n')
}

const site = staticFiles(app, { root: join(here, 'public'), prefix: '/static' })
// #endregion

const server = createServer(catchErrors(site))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
