// Sends a request, and knows how far its body has got.
import type { Bytes } from '../../../system/bytes.ts'
import type { Link } from './link.ts'
import type { Request } from './request.ts'
import type { Transfer } from './transfer.ts'

const pieceBytes = 65_536
/** The room that curl keeps in a piece for a chunk's framing. */
const framingBytes = 12

export class Sender {
  /** The state is `waiting` while the server has yet to say "100 Continue". */
  state: 'waiting' | 'sending' | 'stopped' = 'stopped'
  /** Whether the body goes apart from the head. */
  isSeparate = false
  isComplete = false
  /** When to stop waiting and send all the same. */
  patienceEnds = 0
  readonly request: Request
  readonly #transfer: Transfer
  readonly #link: Link

  constructor(transfer: Transfer, link: Link, request: Request) {
    this.#transfer = transfer
    this.#link = link
    this.request = request
  }

  async start(signal: AbortSignal): Promise<void> {
    const { body, kind, operation, session, facts } = this.#transfer
    const { head, isChunked, expectsContinue } = this.request
    const size = body ? (body.size ?? Number.POSITIVE_INFINITY) : 0
    const isSmall = size < pieceBytes && size <= (operation.bytesPerSecond || size)
    const isInline = kind === 'data' && isSmall && !expectsContinue
    let inline = isInline ? ((await body?.read(size, signal)) ?? '') : ''
    if (isInline && isChunked) inline = (inline && chunk(inline)) + chunk('')
    this.#link.send(head + inline)
    facts.requestBytes += head.length + inline.length
    session.printer.trace('>', head)
    if (inline) this.#count(inline)
    if (inline && size === 0) {
      session.printer.info(`upload completely sent off: ${inline.length} out of 0 bytes`)
    }
    this.isSeparate = kind === 'data' ? !isInline : size > 0
    this.isComplete = size === 0 || isInline
    if (this.isSeparate) this.state = expectsContinue ? 'waiting' : 'sending'
    this.patienceEnds = performance.now() + (operation.continueTimeout || 1000)
  }

  proceed(): void {
    if (this.state === 'waiting') this.state = 'sending'
  }

  async sendPiece(signal: AbortSignal): Promise<void> {
    if (this.isComplete && this.#transfer.facts.uploaded > 0) {
      this.state = 'stopped'
      return
    }
    const { body, kind, operation, session, facts } = this.#transfer
    const { isChunked } = this.request
    const room = pieceBytes - (isChunked ? framingBytes : 0)
    const most = Math.min(room, (kind === 'data' && operation.bytesPerSecond) || room)
    const piece = (await body?.read(most, signal)) ?? ''
    if (isChunked && !piece) {
      session.printer.info('Signaling end of chunked upload via terminating chunk.')
    }
    const bytes = isChunked ? chunk(piece) : piece
    if (bytes) {
      this.#link.send(bytes)
      this.#count(bytes)
    }
    const isLast = !isChunked && piece !== '' && facts.uploaded === body?.size
    if (isLast) session.printer.info('We are completely uploaded and fine')
    if (isLast || !piece) {
      this.isComplete = true
      this.state = 'stopped'
    }
  }

  #count(bytes: Bytes): void {
    this.#transfer.session.printer.traceData('}', bytes.length)
    this.#transfer.facts.uploaded += bytes.length
  }
}

function chunk(bytes: Bytes): Bytes {
  return `${bytes.length.toString(16)}\r\n${bytes}\r\n`
}
