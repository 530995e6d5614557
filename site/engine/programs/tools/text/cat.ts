import type { Bytes } from '../../../system/bytes.ts'
import { FileChannel } from '../../../system/channels.ts'
import { chunks, eachInput } from '../support/input.ts'
import type { Options } from '../support/options.ts'
import { quoteIfNeeded } from '../support/quote.ts'
import type { Tool } from '../support/tool.ts'

export const cat: Tool = {
  options:
    'A|show-all b|number-nonblank e E|show-ends n|number s|squeeze-blank t T|show-tabs u ' +
    'v|show-nonprinting',

  async main(run, options) {
    const decorate = options.given.length > 0 ? decorator(options) : String
    await eachInput(run, options.operands, async (input, name) => {
      if (
        input instanceof FileChannel &&
        run.isOutput(input) &&
        input.position < input.inode.size
      ) {
        return run.warn(`${quoteIfNeeded(name)}: input file is output file`)
      }
      for await (const chunk of chunks(run, input, 131_072)) run.write(decorate(chunk))
    })
    run.write(decorate(''))
  },
}

/** `^M` for a carriage return, and `M-i` for a byte above ASCII. */
function caretNotation(byte: Bytes): string {
  const code = byte.charCodeAt(0)
  if (code > 127) return `M-${caretNotation(String.fromCharCode(code - 128))}`
  return code < 32 || code === 127 ? `^${String.fromCharCode(code ^ 64)}` : byte
}

/** The function that it returns is given '' at the end. */
function decorator(options: Options): (chunk: Bytes) => Bytes {
  const ends = options.has('A', 'e', 'E')
  const tabs = options.has('A', 't', 'T')
  const controls = options.has('A', 'e', 't', 'v')
  const [all, nonblank, squeeze] = ['n', 'b', 's'].map((key) => options.has(key))
  let number = 0
  let newlines = 1
  let held = ''

  function decorateLine(line: Bytes): Bytes {
    const blank = line === '\n' && newlines > 0
    const numbered = newlines > 0 && (nonblank ? !blank : all)
    newlines = blank ? newlines + 1 : Number(line.endsWith('\n'))
    if (squeeze && newlines > 2) return ''
    let shown = controls ? line.replace(/[^ -~\t\n]/g, caretNotation) : line
    if (tabs) shown = shown.replaceAll('\t', '^I')
    if (ends) shown = shown.replace('\r\n', '^M\n').replace('\n', '$\n')
    return numbered ? `${String(++number).padStart(6)}\t${shown}` : shown
  }

  return (chunk) => {
    const text = held + chunk
    // How -E shows a carriage return depends on the byte after it.
    held = ends && !controls && chunk.endsWith('\r') ? '\r' : ''
    return text.slice(0, text.length - held.length).replace(/[^\n]*\n|[^\n]+/g, decorateLine)
  }
}
