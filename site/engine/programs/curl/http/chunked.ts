import type { Bytes } from '../../../system/bytes.ts'
import { CurlError } from '../errors.ts'

const mostTrailerBytes = 4096

/** Takes a chunked body apart. */
export class Dechunker {
  isDone = false
  /** How many bytes came after the end. */
  leftover = 0
  #state: 'size' | 'extension' | 'data' | 'gap' | 'trailer' = 'size'
  /** The part of a size or a trailer that has arrived. */
  #partial = ''
  #remaining = 0

  /** curl accepts a body whose connection ends just before the very last LF. */
  get isWhole(): boolean {
    return this.isDone || this.#partial === '\r'
  }

  *push(bytes: Bytes): Generator<{ data: Bytes } | { trailer: Bytes }> {
    let rest = bytes
    const take = (length: number): Bytes => {
      const taken = rest.slice(0, length)
      rest = rest.slice(length)
      return taken
    }
    const takeLine = (): Bytes => take(rest.indexOf('\n') + 1 || rest.length)

    while (rest && !this.isDone) {
      if (this.#state === 'size') {
        this.#partial += take(rest.search(/[^\da-f]|$/i))
        if (this.#partial.length > 16) throw malformed('Too long hexadecimal number')
        if (!rest) return
        this.#remaining = Number.parseInt(this.#partial, 16)
        if (!(this.#remaining < 2 ** 63)) throw malformed('Illegal or missing hexadecimal sequence')
        this.#partial = ''
        this.#state = 'extension'
      } else if (this.#state === 'extension') {
        if (takeLine().endsWith('\n')) this.#state = this.#remaining ? 'data' : 'trailer'
      } else if (this.#state === 'data') {
        const data = take(this.#remaining)
        this.#remaining -= data.length
        if (this.#remaining === 0) this.#state = 'gap'
        yield { data }
      } else if (this.#state === 'gap') {
        const byte = take(1)
        if (byte === '\n') this.#state = 'size'
        else if (byte !== '\r') throw malformed()
      } else {
        this.#partial += takeLine()
        if (this.#partial.length > mostTrailerBytes) throw malformed('Out of memory')
        if (/\r[^\n]/.test(this.#partial)) throw malformed()
        if (!this.#partial.endsWith('\n')) return
        const line = this.#partial.replace(/\r?\n/, '')
        this.#partial = ''
        if (line) yield { trailer: `${line}\r\n` }
        else this.isDone = true
      }
    }
    this.leftover = rest.length
  }
}

function malformed(problem = 'Malformed encoding found'): CurlError {
  return new CurlError(56, `${problem} in chunked-encoding`)
}
