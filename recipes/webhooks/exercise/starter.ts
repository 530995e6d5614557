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
  // TODO: check the time and the signatures, with the help of node:crypto.
  console.log(`At ${now()}: "${header}" for ${body.length} bytes`)
  console.log(`Not checked against the secret's ${secret.length} characters`)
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
