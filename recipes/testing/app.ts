// The app under test. It does not listen, so importing it starts nothing.
import type { RequestListener } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { clientLeft } from './client-left.ts'
import { createRouter } from './create-router.ts'
import { cut } from './cut.ts'

export interface AppOptions {
  weatherUrl: string
  /** How long the weather service may take over its whole answer. */
  timeoutMs?: number
}

export function createApp({
  weatherUrl,
  timeoutMs = 10_000,
}: AppOptions): RequestListener {
  const router = createRouter()

  router.on('GET', '/forecast', async (req, res) => {
    const call = new AbortController()
    const stop = (): void => call.abort()
    const timer = setTimeout(stop, timeoutMs)
    const left = clientLeft(req)
    left.addEventListener('abort', stop)
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    try {
      const reply = await fetch(weatherUrl, { signal: call.signal })
      if (!reply.ok) throw new Error(`The service answered ${reply.status}`)
      // Passes each part of the forecast on as it arrives.
      await pipeline(reply.body ?? [], res, { end: false })
      res.end()
    } catch {
      if (res.headersSent) cut(res)
      else if (call.signal.aborted) res.writeHead(504).end('Too slow\n')
      else res.writeHead(502).end('No forecast\n')
    } finally {
      clearTimeout(timer)
      left.removeEventListener('abort', stop)
      stop() // Lets go of a reply that was not read.
    }
  })

  return router.handle
}
