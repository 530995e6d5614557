// Reads the head of a response line by line, past any interim responses, and acts on its end.
import type { Bytes } from '../../../system/bytes.ts'
import { CurlError } from '../errors.ts'
import { readHeader, readStatusLine, splitHeader } from './response.ts'
import type { Sender } from './sender.ts'
import type { Response, Transfer } from './transfer.ts'

const mostLineBytes = 102_400
const mostHeadBytes = 307_200

export class HeadReader {
  readonly response: Response = { status: 0, decoders: [] }
  isDone = false
  /** The bytes in whole lines, and how many of them were in interim responses. */
  bytes = 0
  interimBytes = 0
  /** Whether the server refused `Expect`, so that the request must be sent again without it. */
  mustRepeat = false
  readonly #transfer: Transfer
  readonly #sender: Sender
  #partial = ''
  #lines = 0

  constructor(transfer: Transfer, sender: Sender) {
    this.#transfer = transfer
    this.#sender = sender
  }

  /** Whether another request will follow from this response. */
  get leadsOn(): boolean {
    return this.mustRepeat || Boolean(this.#transfer.operation.follow && this.response.location)
  }

  /** Returns what comes after the head. */
  async push(bytes: Bytes): Promise<Bytes> {
    let start = 0
    while (start < bytes.length && !this.isDone) {
      const end = bytes.indexOf('\n', start) + 1 || bytes.length
      const line = this.#partial + bytes.slice(start, end)
      start = end
      if (line.length >= mostLineBytes) throw new CurlError(27)
      if (this.#lines === 0 && !'HTTP/'.startsWith(line.slice(0, 5).toUpperCase())) {
        throw new CurlError(1, 'Received HTTP/0.9 when not allowed')
      }
      this.#partial = line.endsWith('\n') ? '' : line
      if (!this.#partial) await (/^[\r\n]/.test(line) ? this.#end(line) : this.#line(line))
    }
    return bytes.slice(start)
  }

  async #line(line: Bytes): Promise<void> {
    const { response } = this
    const transfer = this.#transfer
    const reading = { transfer, request: this.#sender.request, response }
    const isFirst = this.#lines++ === 0
    const isFolded = /^[ \t]/.test(line) && this.#lines > 2
    if (isFirst) readStatusLine(reading, line)
    if (line.includes('\0')) throw new CurlError(8, 'Nul byte in header')
    if (!isFirst && !isFolded) {
      if (!line.includes(':')) throw new CurlError(8, 'Header without colon')
      const ledOn = this.leadsOn
      readHeader(reading, line)
      if (this.leadsOn && !ledOn) this.#abandonUpload()
    }
    transfer.session.printer.trace('<', line)
    if (!isFirst && response.status >= 200) {
      const last = transfer.facts.headers.at(-1)
      const [name, value] = splitHeader(line)
      // For a header with an empty value, curl keeps the first byte of the line end as the value.
      if (!isFolded)
        transfer.facts.headers.push([name, value || (line.endsWith('\r\n') ? '\r' : '\n')])
      else if (last) last[1] += line.replace(/^[ \t]*(?=[ \t])/, '').trimEnd()
    }
    await this.#pass(line)
  }

  async #end(line: Bytes): Promise<void> {
    const { response } = this
    const { status } = response
    const { operation, kind, session, resumeFrom } = this.#transfer
    this.#lines = 0
    this.isDone = status >= 200 || status === 101
    if (status === 100) this.#sender.proceed()
    const hasEnd = response.size !== undefined || response.dechunker || response.closes
    if (status >= 200 && !hasEnd && kind !== 'head' && this.#transfer.facts.version === '1.1') {
      session.printer.info('no chunk, no close, no size. Assume close to signal end')
      response.closes = true
    }
    if (response.hasTransferCoding) response.size = undefined
    if (operation.maxFileSize && (response.size ?? 0) > operation.maxFileSize) {
      throw new CurlError(63, 'Maximum file size exceeded')
    }
    await this.#pass(line)
    if (operation.fail && status >= 400 && !(status === 416 && resumeFrom && kind === 'get')) {
      throw new CurlError(22, `The requested URL returned error: ${status}`)
    }
    this.interimBytes = status < 200 ? this.bytes : 0
    if (status >= 300) this.#stopUpload()
    if (this.isDone) session.printer.trace('<', line)
  }

  async #pass(line: Bytes): Promise<void> {
    await this.#transfer.output.header(line)
    this.bytes += line.length
    this.#transfer.facts.headerBytes += line.length
    if (this.bytes > mostHeadBytes) {
      throw new CurlError(56, `Too large response headers: ${this.bytes} > ${mostHeadBytes}`)
    }
  }

  /** On a redirect, curl closes the connection rather than send the rest of a body. */
  #abandonUpload(): void {
    const { body, facts, session } = this.#transfer
    if (!body) return
    if (body.size === undefined || body.size > facts.uploaded) {
      this.response.closes = true
      this.response.size = 0
    }
    if (facts.uploaded > 0) session.printer.info('Please rewind output before next send')
  }

  #stopUpload(): void {
    const { response } = this
    const sender = this.#sender
    const { facts, session } = this.#transfer
    if (this.leadsOn && facts.uploaded > 0) {
      if (!sender.isSeparate) return
      session.printer.info('Keep sending data to get tossed away')
      sender.state = 'sending'
    } else if (!response.closes && !sender.isComplete) {
      sender.state = 'stopped'
      if (response.status === 417 && sender.request.expectsContinue) {
        session.printer.info('Got 417 while waiting for a 100')
        this.mustRepeat = this.#transfer.expectationFailed = true
      } else {
        session.printer.info('HTTP error before end of send, stop sending')
        response.closes = true
      }
    }
  }
}
