import { once } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { cut } from './cut.ts'
import type { Entry, EventLog } from './event-log.ts'
import { styleOf } from './refuse.ts'
import { signalOf } from './signal.ts'

export interface SubscribeOptions {
  /** How often to show proxies that the stream is alive. Default 15 s. */
  heartbeatMs?: number
  /** How long a client may take over one batch of events. Default 30 s. */
  stallMs?: number
}

/** How long a client gets to take the end of its stream. */
const END_MS = 1000

/** Streams the log to one client, and resolves when that is over. */
export async function subscribe(
  log: EventLog,
  req: IncomingMessage,
  res: ServerResponse,
  { heartbeatMs = 15_000, stallMs = 30_000 }: SubscribeOptions = {},
): Promise<void> {
  // 200 even if Redis is down: after any other status, browsers never retry.
  res.writeHead(200, {
    'Content-Type': 'text/event-stream',
    'Cache-Control': 'no-cache, no-transform',
    'X-Accel-Buffering': 'no',
  })
  if (req.method === 'HEAD' || req.socket.destroyed) return void res.end()
  const lastId = String(req.headers['last-event-id'] ?? '')
  // The head tells a client that it is subscribed. That is true of a new one
  // only once it has a place in the log, so its head goes with its first id.
  if (lastId) res.flushHeaders()

  const closed = new AbortController()
  res.on('close', () => closed.abort())
  const gone = AbortSignal.any([signalOf(req), closed.signal])
  const stalled = new AbortController()
  const over = AbortSignal.any([gone, stalled.signal, log.closed])
  const heartbeat = setInterval(() => {
    if (!res.writableEnded) res.write(':\n')
  }, heartbeatMs)
  let hasId = lastId !== ''
  try {
    for await (const entries of log.follow(lastId, over)) {
      if (res.writableEnded) break
      hasId = true
      if (res.write(entries.map(frame).join(''))) continue
      // A slow client's backlog stays in Redis, not in this process.
      const timer = setTimeout(() => stalled.abort(), stallMs)
      const drained = once(res, 'drain', { signal: over })
      await drained.finally(() => clearTimeout(timer))
    }
  } catch (error) {
    if (!over.aborted) styleOf(res).report(error, res)
    // Returning with this id, it is told that it may have missed events.
    if (!hasId && !res.writableEnded) res.write(frame({ id: 'none' }))
  } finally {
    clearInterval(heartbeat)
    res.end()
    // A client that has stopped reading would never take the end.
    await sleep(END_MS, undefined, { signal: gone }).catch(() => {})
    if (!gone.aborted) cut(res)
  }
}

function frame({ id, event, data }: Entry): string {
  const lines = [`id: ${id}`]
  if (event) lines.push(`event: ${event}`)
  // One field for each line, so that no text can start a field of its own.
  for (const line of data?.split(/\r\n|\r|\n/) ?? [])
    lines.push(`data: ${line}`)
  return `${lines.join('\n')}\n\n`
}
