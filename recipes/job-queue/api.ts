import type { IncomingMessage } from 'node:http'
import { z } from 'zod'
import { createRouter } from './create-router.ts'
import { handleErrors } from './handle-errors.ts'
import { HttpError } from './http-error.ts'
import type { Jobs } from './jobs.ts'
import type { Listener } from './listener.ts'
import { Undeliverable } from './mailer.ts'
import { mountPath } from './mount-path.ts'
import { readJson } from './read-json.ts'
import { type Receipt, sendReceipt } from './receipts.ts'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'

const MAX_BODY_BYTES = 1024
const receiptShape = z.object({ order: z.int().positive(), to: z.email() })

export function createApi(jobs: Jobs): Listener {
  const router = createRouter()

  router.on('POST', '/receipts', async (req, res) => {
    const receipt = await readReceipt(req)
    sendJson(res, { result: await sendReceipt(receipt).catch(mailFailed) })
  })

  router.on('POST', '/jobs', async (req, res) => {
    const receipt = await readReceipt(req)
    const url = `${mountPath(req)}/jobs/${await jobs.add(receipt)}`
    res.setHeader('Location', url)
    sendJson(res, { url }, 202)
  })

  router.on('GET', '/jobs/:id', async (_req, res, { id = '' }) => {
    const status = await jobs.status(id)
    res.setHeader('Cache-Control', 'no-store')
    if (status) sendJson(res, status)
    else refuse(res, 404, 'No such job')
  })

  return handleErrors(router.handle)
}

/** Refuses a bad request here, so that no worker ever sees one. */
async function readReceipt(req: IncomingMessage): Promise<Receipt> {
  const body = await readJson(req, { maxBytes: MAX_BODY_BYTES })
  const { data } = receiptShape.safeParse(body)
  if (!data) throw new HttpError(400, 'Send order (a number) and to (mail)')
  return data
}

/** The mailer knows nothing of HTTP, so its errors get their status here. */
function mailFailed(cause: unknown): never {
  if (cause instanceof Undeliverable) throw new HttpError(422, cause.message)
  const headers = { 'Retry-After': '5' }
  throw new HttpError(503, 'Try again later', { cause, headers })
}
