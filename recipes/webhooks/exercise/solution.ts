import { createHmac, timingSafeEqual } from 'node:crypto'
import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from '../catch-errors.ts'
import { readBytes } from '../read-bytes.ts'
import { now, withClock } from './clock.ts'

// Public, so that the examples can be signed. Keep a real one out of your code.
const secret = 'whsec_demo'

const TOLERANCE_SECONDS = 300

function isGenuine(header: string, body: Buffer): boolean {
  const parts = header.split(',')
  const time = parts.find((part) => part.startsWith('t='))?.slice(2)
  const fresh = Math.abs(now() / 1000 - Number(time)) <= TOLERANCE_SECONDS
  if (!fresh) return false

  const hmac = createHmac('sha256', secret).update(`${time}.`).update(body)
  const right = Buffer.from(`v1=${hmac.digest('hex')}`)
  return parts.some((part) => {
    const given = Buffer.from(part)
    return given.length === right.length && timingSafeEqual(given, right)
  })
}

function say(res: ServerResponse, status: number, text: string): void {
  res.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' })
  res.end(`${text}\n`)
}

async function app(req: IncomingMessage, res: ServerResponse): Promise<void> {
  const body = await readBytes(req)
  const header = String(req.headers['stripe-signature'] ?? '')
  if (isGenuine(header, body)) say(res, 200, 'Thanks')
  else say(res, 401, 'Refused')
}

const server = createServer(catchErrors(withClock(app)))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
