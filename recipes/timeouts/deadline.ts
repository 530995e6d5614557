// A time limit for a handler, which gets an AbortSignal as its third argument:
//   createServer(deadline(handler, { ms: 5000 }))
import type { ServerResponse } from 'node:http'
import { fail } from './catch-errors.ts'
import { type Listener, passOn } from './listener.ts'
import { ID_HEADER, refuse } from './refuse.ts'
import { saveHeaders } from './save-headers.ts'
import { controllerOf } from './signal.ts'

export type Handler<Rest extends unknown[] = []> = Listener<
  [signal: AbortSignal, ...Rest]
>

/** Above this, setTimeout fires at once. */
const MAX_MS = 2 ** 31 - 1

/**
 * Gives `next` a time limit for ending its response. The signal aborts when
 * the time is up (503), the handler throws or the client leaves.
 */
export function deadline<Rest extends unknown[] = []>(
  next: Handler<Rest>,
  { ms }: { ms: number },
): Listener<Rest> {
  if (!(ms > 0 && ms <= MAX_MS)) {
    throw new RangeError(`ms must be above 0 and at most ${MAX_MS}, not ${ms}`)
  }
  return (req, res, ...rest) => {
    const controller = controllerOf(req)
    const restoreHeaders = saveHeaders(res)
    const { writeHead, write, end } = res
    const started = performance.now()
    let timer: NodeJS.Timeout | undefined

    function stop(why: string, name = 'AbortError'): void {
      clearTimeout(timer)
      if (controller.signal.aborted) return // By another deadline, perhaps.
      mute(res)
      // Last, because abort listeners run at once and may use `res`.
      controller.abort(new DOMException(why, name))
    }

    function onClose(): void {
      if (res.writableEnded && res.writableFinished) clearTimeout(timer)
      else stop('The client left')
    }

    function onTimeUp(): void {
      if (res.writableEnded) return
      if (!res.headersSent) restoreHeaders([ID_HEADER])
      if ('app' in res && !res.headersSent) {
        // Express's middleware may wait for the very thing that has stalled.
        Object.assign(res, { writeHead, write, end })
        // It destroys the socket on a late error: keep other requests off it.
        res.setHeader('Connection', 'close')
      }
      refuse(res, 503)
      stop(`Not done in ${ms} ms`, 'TimeoutError')
    }

    function onError(error: unknown): void {
      const hadEnded = res.writableEnded
      fail(res, error, restoreHeaders)
      if (!hadEnded) stop('The handler failed')
    }

    const { socket } = req
    if (res.destroyed || socket.destroyed) onClose()
    else res.on('close', onClose)
    // On Node 22, a response that is queued behind another gets no 'close'.
    if (!res.socket) req.on('close', () => socket.destroyed && onClose())

    try {
      const result = passOn(next, req, res, [req.signal, ...rest])
      // Most handlers have answered by now, and need no timer.
      if (!res.writableEnded && !controller.signal.aborted) {
        const spent = Math.floor(performance.now() - started)
        timer = setTimeout(onTimeUp, Math.max(ms - spent, 1)).unref()
      }
      return result instanceof Promise ? result.catch(onError) : result
    } catch (error) {
      return onError(error)
    }
  }
}

/** Makes later calls do nothing, where Node would throw or emit an error. */
function mute(res: ServerResponse): void {
  function ignore(...args: unknown[]): ServerResponse {
    const callback = args.at(-1)
    if (typeof callback === 'function') process.nextTick(callback)
    return res
  }
  Object.assign(res, {
    setHeader: ignore,
    setHeaders: ignore,
    appendHeader: ignore,
    removeHeader: ignore,
    writeContinue: ignore,
    writeProcessing: ignore,
    writeEarlyHints: ignore,
    writeInformation: ignore,
    writeHead: ignore,
    flushHeaders: ignore,
    end: ignore,
    destroy: ignore,
    // Paced, so a piped file runs out and closes without blocking the server.
    write(...args: unknown[]): boolean {
      ignore(...args)
      setImmediate(() => res.emit('drain'))
      return false
    },
  })
  // An access log reads the status later, and must see the one that was sent.
  const { statusCode } = res
  Object.defineProperty(res, 'statusCode', {
    get: () => statusCode,
    set: () => {},
  })
}
