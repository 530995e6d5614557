import type { Pool } from 'pg'
import { z } from 'zod'
import { listAccounts, transfer } from './bank.ts'
import { createRouter } from './create-router.ts'
import { isUnavailable } from './database.ts'
import { handleErrors } from './handle-errors.ts'
import { HttpError } from './http-error.ts'
import type { Listener } from './listener.ts'
import { readJson } from './read-json.ts'
import { sendJson } from './send-json.ts'

const MAX_BODY_BYTES = 1024
// PostgreSQL's text cannot hold the character with code 0.
const name = z.string().refine((text) => !text.includes('\0'))
const shape = z.object({ from: name, to: name, amount: z.int32().positive() })

export function createApi(pool: Pool): Listener {
  const router = createRouter()
  router.on('GET', '/accounts', async (_req, res) => {
    sendJson(res, await listAccounts(pool))
  })
  router.on('POST', '/transfers', async (req, res) => {
    // Read the body first, so that a slow client holds no connection.
    const body = await readJson(req, { maxBytes: MAX_BODY_BYTES })
    const { data: wanted } = shape.safeParse(body)
    if (!wanted) {
      throw new HttpError(400, 'Send from, to and a whole amount over 0')
    }
    await transfer(pool, wanted)
    sendJson(res, wanted)
  })
  // Stands in for a query that takes too long.
  router.on('GET', '/report', async (_req, res) => {
    await pool.query('SELECT pg_sleep(60)')
    sendJson(res, { report: 'done' })
  })
  return handleErrors(router.handle, { report })
}

/** An outage is no bug, so pg's own words say enough without a stack. */
function report(error: unknown): void {
  console.error(isUnavailable(error) ? String(error.cause) : error)
}
