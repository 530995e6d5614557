import {
  type RequestListener,
  type ServerResponse,
  STATUS_CODES,
} from 'node:http'
import type { Pool } from 'pg'
import { z } from 'zod'
import { Declined, listAccounts, type Transfer, transfer } from './bank.ts'
import { createRouter } from './create-router.ts'
import { isUnavailable, OutcomeUnknown } from './database.ts'
import { linger } from './linger.ts'
import { BodyError, readText } from './read-text.ts'

const MAX_BODY_BYTES = 1024
// PostgreSQL's text cannot hold the character with code 0.
const name = z.string().refine((text) => !text.includes('\0'))
const shape = z.object({ from: name, to: name, amount: z.int32().positive() })

export function createApi(pool: Pool): RequestListener {
  const router = createRouter((_req, res, status) =>
    send(res, status, { error: STATUS_CODES[status] }),
  )
  router.on('GET', '/accounts', async (_req, res) => {
    send(res, 200, await listAccounts(pool))
  })
  router.on('POST', '/transfers', async (req, res) => {
    // Read the body first, so that a slow client holds no connection.
    const wanted = parseTransfer(await readText(req, MAX_BODY_BYTES))
    await transfer(pool, wanted)
    send(res, 200, wanted)
  })
  // Stands in for a query that takes too long.
  router.on('GET', '/report', async (_req, res) => {
    await pool.query('SELECT pg_sleep(60)')
    send(res, 200, { report: 'done' })
  })

  return linger(async (req, res) => {
    try {
      await router.lookup(req, res)
    } catch (error) {
      sendError(res, error)
    }
  })
}

function parseTransfer(text: string): Transfer {
  try {
    return shape.parse(JSON.parse(text))
  } catch {
    throw new BodyError(400, 'Send JSON: from, to and a whole amount over 0')
  }
}

function sendError(res: ServerResponse, error: unknown): void {
  if (error instanceof BodyError) {
    send(res, error.status, { error: error.message })
  } else if (error instanceof Declined) {
    send(res, 409, { error: error.message })
  } else if (error instanceof OutcomeUnknown && res.req.method === 'POST') {
    console.error(error)
    send(res, 500, { error: 'This may have been paid. Check the balance' })
  } else if (error instanceof OutcomeUnknown || isUnavailable(error)) {
    // The other routes only read, so they are always safe to repeat.
    console.error(error.message)
    send(res.setHeader('Retry-After', 1), 503, { error: 'Try again soon' })
  } else {
    console.error(error)
    send(res, 500, { error: 'Internal Server Error' })
  }
}

function send(res: ServerResponse, status: number, body: unknown): void {
  res.writeHead(status, { 'Content-Type': 'application/json' })
  res.end(`${JSON.stringify(body)}\n`)
}
