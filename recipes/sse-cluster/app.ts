import type {
  IncomingMessage,
  RequestListener,
  ServerResponse,
} from 'node:http'
import { ClientOfflineError } from 'redis'
import { linger } from './linger.ts'
import { BodyError, readText } from './read-text.ts'

export interface Topic {
  publish(data: string): Promise<unknown>
  subscribe(req: IncomingMessage, res: ServerResponse): unknown
}

const MAX_EVENT_BYTES = 4096

/** GET /events subscribes, and POST /events publishes the body. */
export function createApp(topic: Topic): RequestListener {
  return linger((req, res) => {
    if (req.url?.split('?')[0] !== '/events') {
      return res.writeHead(404).end('Not Found\n')
    }
    if (req.method === 'POST') return publish(topic, req, res)
    if (req.method === 'GET' || req.method === 'HEAD') {
      return topic.subscribe(req, res)
    }
    res.setHeader('Allow', 'GET, HEAD, POST')
    return res.writeHead(405).end('Method Not Allowed\n')
  })
}

async function publish(
  topic: Topic,
  req: IncomingMessage,
  res: ServerResponse,
): Promise<unknown> {
  try {
    await topic.publish(await readText(req, MAX_EVENT_BYTES))
    return res.writeHead(204).end()
  } catch (error) {
    if (error instanceof BodyError) {
      return res.writeHead(error.status).end(`${error.message}\n`)
    }
    console.error(`Publishing failed: ${error}`)
    if (error instanceof ClientOfflineError) {
      return res.writeHead(503, { 'Retry-After': 1 }).end('Try again later\n')
    }
    // Redis may have the event, and a second try would then add it twice.
    return res.writeHead(500).end('The event may have been published\n')
  }
}
