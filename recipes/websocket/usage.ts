import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Chat } from './chat.ts'
import { refuseUpgrade, wantsWebSocket } from './handshake.ts'

const chat = new Chat()

// The option leaves upgrades to anything but WebSocket as ordinary requests.
const server = createServer(
  { shouldUpgradeCallback: wantsWebSocket },
  (_req, res) => res.end(`Connected clients: ${chat.size}\n`),
)

server.on('upgrade', (req, socket, head) => {
  if (req.url?.split('?')[0] === '/chat') chat.upgrade(req, socket, head)
  else refuseUpgrade(socket, 404)
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
