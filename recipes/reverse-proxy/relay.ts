import type {
  IncomingMessage,
  InformationEvent,
  ServerResponse,
} from 'node:http'
import { cut } from './cut.ts'
import { endToEnd } from './headers.ts'

/** Passes on a response that comes before the real one, such as 103. */
export function relayHint(
  { statusCode, headers }: InformationEvent,
  res: ServerResponse,
): void {
  // Node sends 100 itself, and HTTP/1.0 would take any of these for the answer.
  if (statusCode === 100 || res.req.httpVersion === '1.0') return
  try {
    res.writeInformation(statusCode, endToEnd(headers))
  } catch {
    // It is only a hint, so the real answer may still be good.
  }
}

/** Streams an answer to the client. Throws if Node cannot send its head. */
export function relay(answer: IncomingMessage, res: ServerResponse): void {
  res.writeHead(answer.statusCode ?? 0, endToEnd(answer.headers))
  answer.on('error', () => cut(res))
  answer.on('end', () => (wasReset(answer) ? cut(res) : res.end()))
  answer.pipe(res, { end: false })
  // Sends the head now. flushHeaders() would re-encode non-ASCII bytes.
  // After pipe(), so that it shares a packet with a body that is already here.
  if (res.req.httpVersionMajor === 1) res.write('', 'latin1')
}

/** A body with no length ends at the close, and Node counts a reset as one. */
function wasReset({ headers, socket, statusCode }: IncomingMessage): boolean {
  if (headers['content-length'] || headers['transfer-encoding']) return false
  // Refusing an upload causes a reset too, and the client needs the refusal.
  return Number(statusCode) < 300 && Boolean(socket?.errored)
}
