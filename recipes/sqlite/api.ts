import { z } from 'zod'
import type { Bank } from './bank.ts'
import { createRouter } from './create-router.ts'
import { handleErrors } from './handle-errors.ts'
import { HttpError } from './http-error.ts'
import { linger } from './linger.ts'
import type { Listener } from './listener.ts'
import { readJson } from './read-json.ts'
import { sendJson } from './send-json.ts'

const MAX_BODY_BYTES = 1024
const MAX_NAME_LENGTH = 100
const transferShape = z.object({
  from: z.string(),
  to: z.string(),
  amount: z.int().positive(),
})

export function createApi(bank: Bank): Listener {
  const router = createRouter()

  router.on('PUT', '/accounts/:name', (_req, res, { name = '' }) => {
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      throw new HttpError(400, `A name has 1 to ${MAX_NAME_LENGTH} characters`)
    }
    bank.open(name)
    sendJson(res, bank.find(name))
  })

  router.on('GET', '/accounts/:name', (_req, res, { name = '' }) => {
    const account = bank.find(name)
    if (!account) throw new HttpError(404, 'No such account')
    sendJson(res, account)
  })

  router.on('POST', '/transfers', async (req, res) => {
    // Wait for the body first, then write, and only then answer.
    const body = await readJson(req, { maxBytes: MAX_BODY_BYTES })
    const { data: transfer } = transferShape.safeParse(body)
    if (!transfer) {
      throw new HttpError(400, 'Send from, to and a whole amount over 0')
    }
    bank.transfer(transfer)
    sendJson(res, bank.find(transfer.from))
  })

  // The PUT reads no body, yet a client that sends one must get its answer.
  return linger(handleErrors(router.handle))
}
