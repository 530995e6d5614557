import { hash } from 'node:crypto'
import type { Duplex } from 'node:stream'
import { WebSocketServer } from 'ws'
import { Chat } from '../../recipes/websocket/chat.ts'
import type { Listener, Piece } from '../piece.ts'

const notFound: Listener = (_req, res) => res.writeHead(404).end()

/** A client's text frame of under 64 KiB, as a server would send it: without the mask. */
function unmask(frame: Buffer): Buffer {
  frame.writeUInt8(frame.readUInt8(1) & 0x7f, 1)
  const maskAt = frame[1] === 126 ? 4 : 2
  const text = frame.subarray(maskAt + 4).map((byte, n) => byte ^ (frame[maskAt + (n % 4)] ?? 0))
  return Buffer.concat([frame.subarray(0, maskAt), text])
}

export default {
  workloads: [
    { title: '100-byte messages to 20 clients', size: 100, connections: 20 },
    { title: '4 KB messages to 500 clients', size: 4000, connections: 500 },
  ].map((workload) => ({ ...workload, target: 1, path: '/', webSocket: true })),
  listeners: {
    recipe(_size, server) {
      // One client does all the talking.
      const chat = new Chat({ maxMessages: 1e9 })
      server.on('upgrade', (req, socket, head) => chat.upgrade(req, socket, head))
      return notFound
    },
    ws(_size, server) {
      const room = new WebSocketServer({ server, maxPayload: 4096 })
      room.on('connection', (sender) =>
        sender.on('message', (data, binary) => {
          for (const client of room.clients) {
            if (client.readyState === client.OPEN) client.send(data, { binary })
          }
        }),
      )
      return notFound
    },
    bare(_size, server) {
      const clients: Duplex[] = []
      server.on('upgrade', ({ headers }, socket) => {
        const challenge = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`
        socket.write(
          'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n' +
            `Sec-WebSocket-Accept: ${hash('sha1', challenge, 'base64')}\r\n\r\n`,
        )
        clients.push(socket)
        // Only one message is under way at a time, and on loopback it arrives whole.
        socket.on('data', (masked: Buffer) => {
          const frame = unmask(masked)
          for (const client of clients) client.write(frame)
        })
      })
      return notFound
    },
  },
} satisfies Piece
