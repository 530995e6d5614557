import { HttpError } from '../errors/http-error.ts'
import { readBody } from '../gzip/read-body.ts'
import { sendJson } from '../headers/headers.ts'
import { decodeText } from '../request-body/read-text.ts'
import { Router } from '../routing/router.ts'
import type { Channel } from '../sse/channel.ts'
import { deadline, type Handler } from '../timeouts/deadline.ts'
import type { WorkerPool } from '../worker-pool/pool.ts'
import type { Settings } from './settings.ts'

/** Beyond this, the answer is too large for a number to hold exactly. */
const MAX_N = 78

const books = Array.from({ length: 200 }, (_, n) => ({ title: `Book ${n}` }))

interface Parts {
  settings: Settings
  channel: Channel
  pool: WorkerPool<number, number>
  isReady(): boolean
}

export function routes({ settings, channel, pool, isReady }: Parts): Router {
  const listBooks: Handler = (_req, res) => sendJson(res, books)

  const publish: Handler = async (req, res, signal) => {
    const body = await readBody(req, { maxBytes: settings.MAX_BODY_BYTES })
    // A client that has been told 503 will send its message again.
    signal.throwIfAborted()
    if (!channel.publish(decodeText(body, req.headers['content-type']))) {
      // Shutdown has sent the subscribers away, so nobody would get it.
      const headers = { 'Retry-After': '1' }
      throw new HttpError(503, 'The server is shutting down', { headers })
    }
    res.writeHead(204).end()
  }

  const fibonacci: Handler<[{ n: string }]> = async (
    _req,
    res,
    signal,
    params,
  ) => {
    const n = Number(params.n)
    if (!/^\d+$/.test(params.n) || n > MAX_N) {
      throw new HttpError(400, `n must be a whole number up to ${MAX_N}`)
    }
    sendJson(res, { result: await pool.run(n, { signal }) })
  }

  // #region routes
  const limit = { ms: settings.DEADLINE_MS }
  return new Router()
    .on('GET', '/books', deadline(listBooks, limit))
    .on('GET', '/fibonacci/:n', deadline(fibonacci, limit))
    .on('POST', '/events', deadline(publish, limit))
    .on('GET', '/events', (req, res) => channel.subscribe(req, res))
    .on('GET', '/live', (_req, res) => sendJson(res, { live: true }))
    .on('GET', '/ready', (_req, res) => {
      sendJson(res, { ready: isReady() }, isReady() ? 200 : 503)
    })
  // #endregion
}
