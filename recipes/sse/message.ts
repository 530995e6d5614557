// Reads a short posted text, for a route that publishes it:
//   receiveMessage(req, res, (text) => channel.publish(text))
import type { IncomingMessage, ServerResponse } from 'node:http'
import { fail } from './catch-errors.ts'
import type { BodyLimit } from './read-bytes.ts'
import { readText } from './read-text.ts'
import { refuse } from './refuse.ts'

/** Answers 204, or 503 if `publish` returns false. It never rejects. */
export async function receiveMessage(
  req: IncomingMessage,
  res: ServerResponse,
  publish: (text: string) => unknown,
  { maxBytes = 4096 }: BodyLimit = {},
): Promise<void> {
  try {
    const sent = await publish(await readText(req, { maxBytes }))
    if (sent === false) refuse(res, 503, 'The channel is closed')
    else res.writeHead(204).end()
  } catch (error) {
    fail(res, error)
  }
}
