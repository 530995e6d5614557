import { createWriteStream } from 'node:fs'
import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { accessLog } from './access-log.ts'

// #region checkout
// One route has a log of its own: JSON, appended to a file.
const checkout = accessLog((_req, res) => res.writeHead(201).end('Paid\n'), {
  format: 'json',
  output: createWriteStream('checkout.log', { flags: 'a' }),
})
// #endregion

function app(req: IncomingMessage, res: ServerResponse): void {
  const path = req.url?.split('?')[0]
  if (path === '/') res.end('Héllo\n')
  else if (path === '/checkout') checkout(req, res)
  else if (path === '/stuck') return
  else res.writeHead(404).end('Not found\n')
}

// #region terminal
// Every request goes to the terminal.
const server = createServer(accessLog(app))
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
