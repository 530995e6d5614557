import type { ServerResponse } from 'node:http'
import type { Codec } from './codings.ts'
import { cut } from './cut.ts'
import { divert, parseArguments, type Sink } from './divert.ts'
import { type Callback, join } from './encoder.ts'
import { type HeaderChanges, HeldHead } from './head.ts'

/** Up to this size, compressing here costs less than using another thread. */
const MAX_SYNC_BYTES = 32 * 1024
/** How long a slow stream's first bytes may wait for more. */
const HOLD_MS = 50

export interface Plan {
  headers: HeaderChanges
  codec?: Codec
}

interface Policy {
  bytesNeeded(): number
  plan(start: Buffer, ended: boolean): Plan
}

const intercepted = Symbol('intercepted')

/** Holds a response back until `policy` has seen enough, then obeys it. */
export function intercept(
  res: ServerResponse & { [intercepted]?: true },
  policy: Policy,
): void {
  if (res[intercepted] || res.headersSent) return
  const head = new HeldHead(res)
  const { flushHeaders } = res
  const outer = { write: res.write.bind(res), end: res.end.bind(res) }
  /** Where the body goes, once that has been decided. */
  let sink: Sink | undefined
  const held: Buffer[] = []
  let heldBytes = 0
  let timer: NodeJS.Timeout | undefined

  /** Sends the head, and returns the bytes that should follow it. */
  function release(ended: boolean): [Sink, Buffer] {
    clearTimeout(timer)
    // Node works out a length when `end` is all that the handler calls.
    const sized = !head.written || res.hasHeader('content-length')
    head.imply(true)
    let body = join(held.splice(0))
    let { headers, codec } = policy.plan(body, ended)
    if (ended && codec && body.length <= MAX_SYNC_BYTES) {
      body = codec.whole(body)
      codec = undefined
    }
    const lengthUnknown =
      'Content-Length' in headers || !res.hasHeader('content-length')
    if (ended && sized && !codec && lengthUnknown && takesLength(res)) {
      headers['Content-Length'] = body.length
    }
    sink = outer
    head.send(headers)
    if (codec) sink = divert(res, outer, codec)
    return [sink, body]
  }

  function startStream(callback?: Callback): boolean {
    const [target, start] = release(false)
    return target.write(start, callback)
  }

  function stopWaiting(): void {
    try {
      if (!res.destroyed) startStream()
    } catch (error) {
      // No handler is on the stack to catch this.
      cut(res, error as Error)
    }
  }

  function write(...args: unknown[]): boolean {
    if (sink) return Reflect.apply(sink.write, res, args)
    const { chunk, callback } = parseArguments(args)
    if (!chunk || res.destroyed) return Reflect.apply(outer.write, res, args)
    head.imply()
    heldBytes += chunk.length
    if (heldBytes >= policy.bytesNeeded()) {
      held.push(chunk)
      return startStream(callback)
    }
    // A copy, because the callback frees the handler to reuse its buffer.
    if (chunk.length > 0) held.push(Buffer.from(chunk))
    if (callback) process.nextTick(callback)
    timer ??= setTimeout(stopWaiting, HOLD_MS)
    return true
  }

  function end(...args: unknown[]): ServerResponse {
    if (sink) return Reflect.apply(sink.end, res, args)
    const { chunk, callback } = parseArguments(args)
    if (chunk) held.push(chunk)
    const [target, body] = release(true)
    const [text] = args
    // Node sends text in one piece with the head, which is quicker than bytes.
    const untouched = target === outer && body === chunk
    if (untouched && typeof text === 'string' && text.length === body.length) {
      return outer.end(text, 'latin1', callback)
    }
    return target.end(body.length > 0 ? body : undefined, callback)
  }

  function flush(): void {
    if (!sink) {
      const [target, start] = release(false)
      if (start.length > 0) target.write(start)
    }
    flushHeaders.call(res)
  }

  res.write = write
  res.end = end
  res.flushHeaders = flush
  res[intercepted] = true
}

function takesLength(res: ServerResponse): boolean {
  return (
    res.req.method !== 'HEAD' &&
    res.statusCode >= 200 &&
    res.statusCode !== 204 &&
    res.statusCode !== 304 &&
    !res.hasHeader('transfer-encoding') &&
    !res.hasHeader('trailer')
  )
}
