// A handler that checks each webhook's signature, saves it and answers:
// receiveWebhooks({ secrets: [secret], inbox: new Inbox('inbox.db', work) })
import { isUtf8 } from 'node:buffer'
import type { IncomingMessage, ServerResponse } from 'node:http'
import getRawBody, { type RawBodyError } from 'raw-body'
import type { Outcome } from './inbox.ts'
import { discardBody } from './linger.ts'
import { isSigned, keyOf } from './signature.ts'

/** Printable, and with no dot, which separates the parts that are signed. */
const ID = /^[!-\-/-~]{1,256}$/

export interface ReceiveOptions {
  /** Any of these may have signed. List two while you change secrets. */
  secrets: string[]
  /** An `Inbox`, or your own store. If `add` throws, the answer is 500. */
  inbox: { add(id: string, json: string): Outcome | Promise<Outcome> }
  /** How far a timestamp may be from this server's clock. Default: 300. */
  toleranceSeconds?: number
  /** Default: 1,000,000. */
  maxBytes?: number
}

type Answer = [status: number, message: string]

const answers: Record<Outcome, Answer> = {
  saved: [202, 'Saved'],
  // A success, or the sender would keep trying.
  duplicate: [200, 'Already saved'],
  full: [503, 'The inbox is full'],
}

export function receiveWebhooks({
  secrets,
  inbox,
  toleranceSeconds = 300,
  maxBytes = 1_000_000,
}: ReceiveOptions): (
  req: IncomingMessage,
  res: ServerResponse,
) => Promise<void> {
  // Polar signs with the secret's own text, where others decode it first.
  const keys = secrets.flatMap((text) => [
    keyOf(text),
    Buffer.from(text.trim()),
  ])
  if (keys.length === 0) throw new TypeError('Give at least one secret')

  async function receive(req: IncomingMessage): Promise<Answer> {
    if (req.method !== 'POST') return [405, 'Use POST']
    const prefix = req.headers['webhook-signature'] ? 'webhook' : 'svix'
    const header = (name: string): string =>
      String(req.headers[`${prefix}-${name}`] ?? '')
    const id = header('id')
    const timestamp = header('timestamp')
    const signatures = header('signature')
    if (!ID.test(id) || !/^\d+$/.test(timestamp) || !signatures) {
      return [400, 'Send webhook-id, webhook-timestamp and webhook-signature']
    }

    const body = await readBytes(req, maxBytes)
    if (!Buffer.isBuffer(body)) return body
    if (!isSigned(keys, { id, timestamp, body }, signatures)) {
      return [401, 'The signature is wrong']
    }
    if (Math.abs(Date.now() / 1000 - Number(timestamp)) > toleranceSeconds) {
      return [401, 'The timestamp is too far from now']
    }

    const json = new TextDecoder().decode(body)
    if (!isUtf8(body) || !isJson(json)) return [400, 'The body is not JSON']
    return answers[await inbox.add(id, json)]
  }

  return async (req, res) => {
    const [status, message] = await receive(req).catch((error): Answer => {
      console.error(error)
      return [500, 'Internal Server Error']
    })
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    if (status === 405) res.setHeader('Allow', 'POST')
    if (status === 503) res.setHeader('Retry-After', '60')
    res.writeHead(status).end(`${message}\n`)
  }
}

/** Not `readText`, which drops a byte order mark that may have been signed. */
async function readBytes(
  req: IncomingMessage,
  limit: number,
): Promise<Buffer | Answer> {
  if (req.readableDidRead || req.readableEnded) {
    throw new Error('Other code, such as express.json(), read the body first')
  }
  return getRawBody(req, { limit }).catch((error: RawBodyError): Answer => {
    discardBody(req)
    return error.status === 413
      ? [413, `The limit is ${limit} bytes`]
      : [400, 'The body was cut short']
  })
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}
