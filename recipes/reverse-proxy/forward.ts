import {
  type Agent,
  type ClientRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type RequestOptions,
  request,
  type ServerResponse,
} from 'node:http'
import type { Socket } from 'node:net'
import { fresh, pooled } from './agents.ts'
import { clientLeft } from './client-left.ts'
import { hasBody, hasOddCoding, upstreamHeaders } from './headers.ts'
import { discardBody } from './linger.ts'
import { ID_HEADER, refuse } from './refuse.ts'
import { relay, relayHint } from './relay.ts'
import { saveHeaders } from './save-headers.ts'
import { tunnel, UPGRADE, upgrading } from './upgrade.ts'

export interface ForwardOptions {
  /** Set on each request to the upstream, in place of the client's own. */
  headers?: OutgoingHttpHeaders
  /** How long the upstream, or an upload, may be silent. Default 30 s. */
  timeoutMs?: number
  /** How long to wait for a client to make room for more. Default 10 min. */
  stallMs?: number
  /** The largest request body. Default 10 MiB. */
  maxBodyBytes?: number
  /** Pass on no 103. Default: true, unless the client speaks HTTP/2. */
  dropHints?: boolean
}

interface Trip {
  origin: string
  /** The same place, in the form that `request` need not parse. */
  address: Pick<RequestOptions, 'hostname' | 'port'>
  path: string
  /** The client's address, or '' if it has none. */
  client: string
  /** Rewrites the answer's `Location`. */
  relocate: (location: string) => string
  printer: Console
}

const BAD_ANSWER = 'The upstream sent an answer that cannot be passed on'

export function forward(
  req: IncomingMessage,
  res: ServerResponse,
  { origin, address, path, client, relocate, printer }: Trip,
  options: ForwardOptions,
): void {
  const { timeoutMs = 30_000, maxBodyBytes = 10 * 2 ** 20 } = options
  // nginx 1.22 takes a 103 for the answer, and it does not speak HTTP/2 to us.
  const { dropHints = req.httpVersionMajor < 2, stallMs = 600_000 } = options
  const tooLarge = `The body is over the limit of ${maxBodyBytes} bytes`
  if (Number(req.headers['content-length']) > maxBodyBytes) {
    return void refuse(res, 413, tooLarge)
  }
  if (req.readableDidRead) {
    return void refuse(res, 500, 'The body has already been read by other code')
  }
  const signal = clientLeft(req) // A deadline outside aborts it too.
  let stopped = false
  let outgoing = send(pooled)

  function send(agent: Agent): ClientRequest {
    const attempt = request({
      hostname: address.hostname,
      port: address.port,
      path,
      method: req.method,
      headers: Object.assign(
        upstreamHeaders(req, client),
        options.headers,
        upgrading.has(req) && UPGRADE,
      ),
      agent,
      timeout: timeoutMs,
      signal, // A client that leaves, or a deadline, cancels the request.
    })
    if (hasBody(req)) req.pipe(attempt)
    else attempt.end()
    return attempt
      .on('information', (hint) => dropHints || relayHint(hint, res))
      .on('response', onResponse)
      .on('upgrade', onUpgrade)
      .on('error', onError)
      .on('timeout', onTimeout)
  }

  function onResponse(answer: IncomingMessage): void {
    const { statusCode = 0, headers } = answer
    if (statusCode < 200 || hasOddCoding(answer)) {
      return void stop(502, BAD_ANSWER)
    }
    if (headers.location) headers.location = relocate(headers.location)
    answer.on('end', () => {
      if (outgoing.writableEnded) return
      // The upstream answered without waiting for the whole body.
      outgoing.destroy()
      discardBody(req.unpipe())
    })
    // While a slow client holds the answer back, the upstream is not to blame.
    // The system buffers megabytes, so even steady reading shows only rarely.
    answer.on('pause', () => outgoing.setTimeout(stallMs))
    answer.on('resume', () => outgoing.setTimeout(timeoutMs))
    const restoreHeaders = saveHeaders(res)
    try {
      relay(answer, res)
    } catch {
      // A throw in an event would end the process.
      if (!res.headersSent) restoreHeaders()
      stop(502, BAD_ANSWER)
    }
  }

  function onUpgrade(
    answer: IncomingMessage,
    socket: Socket,
    early: Buffer,
  ): void {
    if (!upgrading.has(req) || res.headersSent) {
      socket.destroy()
      return void stop(502, BAD_ANSWER)
    }
    socket.unshift(early)
    tunnel(res, answer, socket)
  }

  function onError({ code }: NodeJS.ErrnoException): void {
    // A client that is still sending must get to read a deadline's 503.
    if (signal.aborted) return void req.unpipe().resume()
    // Once the answer has begun, `relay` reports any damage.
    if (stopped || res.headersSent) return
    // The upstream may have closed an idle connection just as we used it.
    const hungUp = code === 'ECONNRESET' || code === 'EPIPE'
    if (hungUp && outgoing.reusedSocket && canRepeat(req)) {
      outgoing = send(fresh)
    } else {
      const requestId = res.getHeader(ID_HEADER)
      const error = `Upstream ${origin} failed: ${code}`
      printer.error(JSON.stringify({ requestId, error }))
      stop(502, 'The upstream did not answer')
    }
  }

  function onTimeout(): void {
    const stuck = outgoing.socket?.connecting || outgoing.writableNeedDrain
    if (req.complete || stuck) stop(504, 'The upstream took too long')
    else stop(408, 'The request body stopped arriving')
  }

  function stop(status: number, why: string): void {
    if (stopped || res.writableEnded) return
    stopped = true
    outgoing.destroy()
    req.unpipe()
    refuse(res, status, why)
  }

  // A chunked body declares no length, so count it on the way.
  let bytes = 0
  req.on('data', (chunk: Buffer) => {
    bytes += chunk.length
    if (bytes > maxBodyBytes) stop(413, tooLarge)
  })
}

/** The upstream may have acted on the first try, and a body is not kept. */
function canRepeat(req: IncomingMessage): boolean {
  return ['GET', 'HEAD', 'OPTIONS'].includes(req.method ?? '') && !hasBody(req)
}
