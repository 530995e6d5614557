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

function isGenuine(header: string, body: Buffer): boolean {
  const fields = new URLSearchParams(header.replaceAll(',', '&'))
  const time = fields.get('t') ?? ''
  if (!/^\d+$/.test(time)) return false
  const age = now() - Number(time) * 1000
  if (age > 5 * 60_000 || age < -5 * 60_000) return false

  const signed = Buffer.concat([Buffer.from(`${time}.`), body])
  const right = createHmac('sha256', secret).update(signed).digest()
  for (const hex of fields.getAll('v1')) {
    if (!/^[0-9a-f]{64}$/.test(hex)) continue
    if (timingSafeEqual(Buffer.from(hex, 'hex'), right)) return true
  }
  return false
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
