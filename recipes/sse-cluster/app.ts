import { catchErrors } from './catch-errors.ts'
import type { Listener } from './listener.ts'
import { readText } from './read-text.ts'
import { refuse } from './refuse.ts'

export interface Topic {
  publish(data: string): Promise<unknown>
  subscribe: Listener
}

const MAX_EVENT_BYTES = 4096

/** GET /events subscribes, and POST /events publishes the body. */
export function createApp(topic: Topic): Listener {
  return catchErrors(async (req, res) => {
    if (req.url?.split('?')[0] !== '/events') return refuse(res, 404)
    if (req.method === 'GET' || req.method === 'HEAD') {
      return topic.subscribe(req, res)
    }
    if (req.method !== 'POST') {
      res.setHeader('Allow', 'GET, HEAD, POST')
      return refuse(res, 405)
    }
    await topic.publish(await readText(req, { maxBytes: MAX_EVENT_BYTES }))
    return res.writeHead(204).end()
  })
}
