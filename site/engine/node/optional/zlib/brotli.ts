// Brotli, on the exports of brotli-wasm. The package's own script cannot start without waiting.
import { type Binary, instantiate, services } from '../support.ts'
import {
  CodecError,
  constants,
  cutShort,
  givenParameters,
  Handle,
  nameOf,
  type Progress,
} from './handle.ts'

/**
 * Writes three values at the address `answer`: a result, an error, and a flag for whether it
 * failed.
 */
type Step = (answer: number, stream: number, input: number, length: number, room: number) => void

interface Exports {
  memory: WebAssembly.Memory
  __wbindgen_malloc(bytes: number): number
  __wbindgen_free(at: number, bytes: number): void
  __wbindgen_add_to_stack_pointer(bytes: number): number
  compressstream_new(hasQuality: boolean, quality: number): number
  compressstream_compress: Step
  __wbg_compressstream_free(stream: number): void
  decompressstream_new(): number
  decompressstream_decompress: Step
  __wbg_decompressstream_free(stream: number): void
  __wbg_get_brotlistreamresult_code(result: number): number
  __wbg_get_brotlistreamresult_input_offset(result: number): number
  __wbg_get_brotlistreamresult_buf(answer: number, result: number): void
  __wbg_brotlistreamresult_free(result: number): void
}

const asset = 'brotli.wasm'
const operations = { process: 0, finish: 2 }
const needsInput = 2
/** Input is copied in for each call, so a large one is offered in pieces. */
const pieceBytes = 2 ** 18

let loaded: Exports | undefined
let lastError = ''

function brotli(): Exports {
  loaded ??= instantiate<Exports>(asset, {
    __wbindgen_error_new(at: number, length: number): void {
      lastError = Buffer.from(brotli().memory.buffer, at, length).toString()
    },
  })
  return loaded
}

/** Without input, the encoder finishes. Returns nothing if the call fails. */
function call(
  step: Step,
  stream: number,
  input: Uint8Array | undefined,
  output: Uint8Array,
): (Progress & { status: number }) | undefined {
  const wasm = brotli()
  const inputAt = input ? wasm.__wbindgen_malloc(input.length) : 0
  new Uint8Array(wasm.memory.buffer).set(input ?? [], inputAt)
  const answer = wasm.__wbindgen_add_to_stack_pointer(-16)
  const answered = (): number[] => [...new Uint32Array(wasm.memory.buffer, answer, 3)]
  try {
    step(answer, stream, inputAt, input?.length ?? 0, output.length)
    const [result = 0, , failed] = answered()
    if (failed) return undefined
    wasm.__wbg_get_brotlistreamresult_buf(answer, result)
    const [outputAt = 0, written = 0] = answered()
    output.set(new Uint8Array(wasm.memory.buffer, outputAt, written))
    wasm.__wbindgen_free(outputAt, written)
    const read = wasm.__wbg_get_brotlistreamresult_input_offset(result)
    const status = wasm.__wbg_get_brotlistreamresult_code(result)
    wasm.__wbg_brotlistreamresult_free(result)
    return { read, written, status }
  } finally {
    wasm.__wbindgen_add_to_stack_pointer(16)
  }
}

/** Offers the input until it is all taken, the output is full or the stream ends. */
function feed(
  step: Step,
  stream: number,
  input: Uint8Array,
  output: Uint8Array,
): (Progress & { status: number }) | undefined {
  const total = { read: 0, written: 0, status: needsInput }
  do {
    const piece = input.subarray(total.read, total.read + pieceBytes)
    const done = call(step, stream, piece, output.subarray(total.written))
    if (!done) return undefined
    total.read += done.read
    total.written += done.written
    total.status = done.status
  } while (
    total.status === needsInput &&
    total.read < input.length &&
    total.written < output.length
  )
  return total
}

abstract class Brotli extends Handle<number> {
  constructor() {
    super(asset)
  }

  protected abstract set(parameter: number, value: number): void

  init(
    values: Uint32Array,
    remaining: Uint32Array,
    onWritten: () => void,
    dictionary?: Binary,
  ): void {
    if (dictionary?.byteLength) services.refuse('A dictionary for Brotli')
    for (const [parameter, value] of givenParameters(values)) this.set(parameter, value)
    this.reportTo(remaining, onWritten)
  }
}

export class BrotliEncoder extends Brotli {
  #quality = 11
  #finishing = false

  protected set(parameter: number, value: number): void {
    const name = nameOf('BROTLI_PARAM_', parameter)
    const changesNothing = {
      BROTLI_PARAM_SIZE_HINT: true,
      // The encoder treats text as it does anything else.
      BROTLI_PARAM_MODE: value !== constants().BROTLI_MODE_FONT,
      BROTLI_PARAM_LGWIN: value === constants().BROTLI_DEFAULT_WINDOW,
    }[name ?? '']
    if (name === 'BROTLI_PARAM_QUALITY') this.#quality = Math.max(0, Math.min(value, 11))
    else if (!(changesNothing ?? value === 0)) services.refuse(`Setting ${name} to ${value}`)
  }

  protected open(): number {
    this.#finishing = false
    return brotli().compressstream_new(true, this.#quality)
  }

  protected step(stream: number, flush: number, input: Uint8Array, output: Uint8Array): Progress {
    if (flush !== operations.process && flush !== operations.finish) {
      services.refuse('Flushing a Brotli stream before its end')
    }
    const failed = (): never => {
      throw new CodecError('Compression failed', -1, 'ERR_BROTLI_COMPRESSION_FAILED')
    }
    const compress = brotli().compressstream_compress
    const hasWork = input.length > 0 || !this.#finishing
    const { read, written } = hasWork
      ? (feed(compress, stream, input, output) ?? failed())
      : { read: 0, written: 0 }
    if (flush === operations.process || written === output.length) return { read, written }
    this.#finishing = true
    const last = call(compress, stream, undefined, output.subarray(written)) ?? failed()
    return { read, written: written + last.written }
  }

  protected override free(stream: number): void {
    brotli().__wbg_compressstream_free(stream)
  }
}

export class BrotliDecoder extends Brotli {
  protected set(parameter: number, value: number): void {
    if (value !== 0) services.refuse(`Setting ${nameOf('BROTLI_DECODER_PARAM_', parameter)}`)
  }

  protected open(): number {
    return brotli().decompressstream_new()
  }

  protected step(stream: number, flush: number, input: Uint8Array, output: Uint8Array): Progress {
    const done = feed(brotli().decompressstream_decompress, stream, input, output)
    if (!done) {
      const errno = Number(/-\d+/.exec(lastError))
      const code = nameOf('BROTLI_DECODER_ERROR_', errno)?.replace('BROTLI_DECODER', 'ERR_')
      throw new CodecError('Decompression failed', errno, code ?? 'ERR_INVALID')
    }
    const starved = done.status === needsInput && done.written < output.length
    if (starved && flush === operations.finish) throw cutShort()
    return done
  }

  protected override free(stream: number): void {
    brotli().__wbg_decompressstream_free(stream)
  }
}
