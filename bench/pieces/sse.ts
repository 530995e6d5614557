import type { ServerResponse } from 'node:http'
import { Channel } from '../../recipes/sse/channel.ts'
import type { Listener, Piece } from '../piece.ts'

/** `GET /events` subscribes, and `POST /TEXT` publishes. */
function routes(subscribe: Listener, publish: (text: string) => void): Listener {
  return (req, res) => {
    if (req.method === 'GET') return subscribe(req, res)
    publish((req.url ?? '').slice(1))
    return res.end()
  }
}

export default {
  sameWork: true,
  workloads: [500, 5000].map((connections) => ({
    title: `100-byte events to ${connections.toLocaleString('en')} clients`,
    target: 1,
    size: 100,
    connections,
    path: '/events',
  })),
  listeners: {
    recipe() {
      const channel = new Channel()
      return routes(channel.subscribe.bind(channel), (text) => channel.publish(text))
    },
    async 'better-sse'() {
      const { createChannel, createSession } = await import('better-sse')
      const channel = createChannel()
      return routes(
        async (req, res) => channel.register(await createSession(req, res)),
        (text) => channel.broadcast(text),
      )
    },
    bare() {
      const clients: ServerResponse[] = []
      return routes(
        (_req, res) => {
          res.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders()
          clients.push(res)
        },
        (text) => {
          const event = Buffer.from(`data: ${text}\n\n`)
          for (const client of clients) client.write(event)
        },
      )
    },
  },
} satisfies Piece
