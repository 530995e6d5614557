import { readFileSync } from 'node:fs'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Chat } from './chat.ts'
import { refuseUpgrade, wantsWebSocket } from './handshake.ts'
import { refuse } from './refuse.ts'

const page = readFileSync(new URL('./page.html', import.meta.url))

function pathOf(req: IncomingMessage): string | undefined {
  return req.url?.split('?')[0]
}

// #region server
const chat = new Chat()
const server = createServer({ shouldUpgradeCallback: wantsWebSocket })

server.on('upgrade', (req, socket, head) => {
  if (pathOf(req) === '/chat') chat.upgrade(req, socket, head)
  else refuseUpgrade(socket, 404)
})
// #endregion

server.on('request', (req, res) => {
  const path = pathOf(req)
  if (path !== '/' && path !== '/chat') {
    refuse(res, 404)
  } else if (req.method !== 'GET' && req.method !== 'HEAD') {
    res.setHeader('Allow', 'GET, HEAD')
    refuse(res, 405)
  } else if (path === '/chat') {
    res.setHeader('Connection', 'Upgrade')
    res.setHeader('Upgrade', 'websocket')
    refuse(res, 426)
  } else {
    res.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(page)
  }
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
