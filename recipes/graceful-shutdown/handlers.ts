import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Server } from 'node:net'

/**
 * Watches for handlers that work on after their connection has closed. The
 * function that it returns resolves when none is left. One that gives no
 * promise has `patienceMs` to end its response, once its client has left.
 */
export function watchHandlers(
  server: Server,
  patienceMs: number,
): () => Promise<void> {
  let working = 0
  let onIdle: (() => void) | undefined
  /** The responses whose listener has returned a promise that is pending. */
  const promised = new WeakSet<ServerResponse>()

  function release(): void {
    if (--working === 0) onIdle?.()
  }

  function watchPromise(res: ServerResponse, work: Promise<unknown>): unknown {
    working++
    promised.add(res)
    return work.finally(() => {
      promised.delete(res)
      release()
    })
  }

  /** Express and Fastify give no promise, so the only sign is `res.end()`. */
  function watchEnd(req: IncomingMessage, res: ServerResponse): void {
    let isPiped = false
    res.on('pipe', () => {
      isPiped = true
    })
    res.on('close', () => {
      // Not writableEnded, which HTTP/2 sets by itself when the client leaves.
      if (res.finished || promised.has(res)) return
      // A stream stops when its client leaves, and never calls `end`.
      if (isPiped || isEventStream(req, res)) return
      working++
      void endCalled(res, patienceMs).then(release)
    })
  }

  for (const event of ['request', 'checkContinue']) {
    const listeners = server.rawListeners(event)
    server.removeAllListeners(event)
    for (const listener of listeners) {
      server.on(event, (req: IncomingMessage, res: ServerResponse) => {
        const result: unknown = listener.call(server, req, res)
        return result instanceof Promise ? watchPromise(res, result) : result
      })
    }
  }
  server.prependListener('request', watchEnd)

  return () =>
    new Promise((resolve) => {
      if (working === 0) return resolve()
      onIdle = resolve
      // When Node has nothing left to do, no handler can be working.
      process.once('beforeExit', () => resolve())
    })
}

function isEventStream(req: IncomingMessage, res: ServerResponse): boolean {
  // getHeader misses a header that was given only to writeHead.
  const type = res.getHeader('Content-Type') ?? req.headers.accept
  return res.headersSent && String(type).startsWith('text/event-stream')
}

/** Resolves when `res.end()` is called, or after `ms`. */
function endCalled(res: ServerResponse, ms: number): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>()
  const timer = setTimeout(resolve, ms).unref()
  const { end } = res
  res.end = (...args: unknown[]) => {
    clearTimeout(timer)
    resolve()
    return Reflect.apply(end, res, args)
  }
  return promise
}
