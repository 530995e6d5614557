import { Transform, type TransformCallback } from 'node:stream'
import { HttpError } from './http-error.ts'

export function tooLarge(maxBytes: number): HttpError {
  return new HttpError(413, `The upload is over the limit of ${maxBytes} bytes`)
}

/** busboy refuses a part whose headers are longer. */
const MAX_HEAD_BYTES = 16 * 1024

/**
 * Passes a multipart body through, limits its size and notes each part's type.
 * busboy silently skips a part it cannot read, and the count gives that away.
 * It also misreads most charsets, so those are hidden from it.
 */
export class Meter extends Transform {
  /** The Content-Type of each part so far. */
  readonly types: string[] = []
  readonly #delimiter: Buffer
  readonly #maxBytes: number
  #bytes = 0
  /** Where a delimiter or a head may have begun. The first has no line break. */
  #held: Buffer = Buffer.from('\r\n')

  constructor(boundary: string, maxBytes: number) {
    super()
    this.#delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
    this.#maxBytes = maxBytes
  }

  override _transform(chunk: Buffer, _: string, done: TransformCallback): void {
    this.#bytes += chunk.length
    if (this.#bytes > this.#maxBytes) return void done(tooLarge(this.#maxBytes))

    let bytes = chunk
    if (this.#held.length > 0) bytes = Buffer.concat([this.#held, chunk])
    let start = bytes.indexOf(this.#delimiter)
    // A head gets rewritten, and other code may be reading this chunk too.
    if (start >= 0 && bytes === chunk) bytes = Buffer.from(chunk)
    let passed = 0
    for (; start >= 0; start = bytes.indexOf(this.#delimiter, passed)) {
      const end = bytes.indexOf('\r\n\r\n', start)
      if (end < 0) break
      this.#readHead(bytes.subarray(start + this.#delimiter.length, end))
      passed = end + 2
    }
    // Hold an unfinished head, or else what may be the start of a delimiter.
    const tail = start < 0 ? this.#delimiter.length : MAX_HEAD_BYTES
    const from = Math.max(passed, start, bytes.length - tail)
    passed = bytes.indexOf('\r', from)
    if (passed < 0) passed = bytes.length
    this.#held = bytes.subarray(passed)
    done(null, bytes.subarray(0, passed))
  }

  override _flush(done: TransformCallback): void {
    done(null, this.#held)
  }

  #readHead(head: Buffer): void {
    const text = head.toString('latin1', 0, MAX_HEAD_BYTES)
    if (text.startsWith('--')) return // The last delimiter opens no part.
    this.types.push(/^content-type:(.*)/im.exec(text)?.[1] ?? '')
    head.write(text.replace(/^content-type:.*/gim, hideCharset), 'latin1')
  }
}

function hideCharset(line: string): string {
  return line.replace(/charset=/gi, 'ignored=')
}
