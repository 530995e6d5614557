// A handler that checks each webhook's signature, saves it and answers:
// receiveWebhooks({ secrets: [secret], inbox: new Inbox('inbox.db', work) })
import { catchErrors } from './catch-errors.ts'
import type { Receipt } from './inbox.ts'
import type { Listener } from './listener.ts'
import { readBytes } from './read-bytes.ts'
import { decodeText } from './read-text.ts'
import { refuse } from './refuse.ts'
import { isSigned, keyOf } from './signature.ts'

/** Printable, and with no dot, which separates the parts that are signed. */
const ID = /^[!-\-/-~]{1,256}$/

const ANSWERS = {
  saved: [202, 'Saved'],
  // A success, or the sender would keep trying.
  duplicate: [200, 'Already saved'],
} as const

export interface ReceiveOptions {
  /** Any of these may have signed. List two while you change secrets. */
  secrets: string[]
  /** An `Inbox`, or your own store. If `add` throws, the answer is 500. */
  inbox: { add(id: string, json: string): Receipt | Promise<Receipt> }
  /** How far a timestamp may be from this server's clock. Default: 300. */
  toleranceSeconds?: number
  /** Default: 1,000,000. */
  maxBytes?: number
}

export function receiveWebhooks({
  secrets,
  inbox,
  toleranceSeconds = 300,
  maxBytes = 1_000_000,
}: ReceiveOptions): Listener {
  // Polar signs with the secret's own text, where others decode it first.
  const keys = secrets.flatMap((text) => [
    keyOf(text),
    Buffer.from(text.trim()),
  ])
  if (keys.length === 0) throw new TypeError('Give at least one secret')

  return catchErrors(async (req, res) => {
    if (req.method !== 'POST') {
      res.setHeader('Allow', 'POST')
      return refuse(res, 405, 'Use POST')
    }
    const prefix = req.headers['webhook-signature'] ? 'webhook' : 'svix'
    const header = (name: string): string =>
      String(req.headers[`${prefix}-${name}`] ?? '')
    const id = header('id')
    const timestamp = header('timestamp')
    const signatures = header('signature')
    if (!ID.test(id) || !/^\d+$/.test(timestamp) || !signatures) {
      const why = 'Send webhook-id, webhook-timestamp and webhook-signature'
      return refuse(res, 400, why)
    }

    // Not readText, which drops a byte order mark that may have been signed.
    const body = await readBytes(req, { maxBytes })
    if (!isSigned(keys, { id, timestamp, body }, signatures)) {
      return refuse(res, 401, 'The signature is wrong')
    }
    if (Math.abs(Date.now() / 1000 - Number(timestamp)) > toleranceSeconds) {
      return refuse(res, 401, 'The timestamp is too far from now')
    }
    const json = decodeText(body)
    if (!isJson(json)) return refuse(res, 400, 'The body is not JSON')

    const outcome = await inbox.add(id, json)
    if (outcome === 'full') {
      res.setHeader('Retry-After', 60)
      return refuse(res, 503, 'The inbox is full')
    }
    const [status, line] = ANSWERS[outcome]
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    res.writeHead(status).end(`${line}\n`)
  })
}

/** Not `parseJson`, which refuses the large integers that `Inbox` keeps. */
function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}
