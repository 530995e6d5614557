// Small tools that rearrange or number whole lines.
import type { Bytes } from '../../../system/bytes.ts'
import type { Channel } from '../../../system/channels.ts'
import { Failure, orFail } from '../support/failure.ts'
import { eachInput, eachLine, LineReader, orStandardInput, readWhole } from '../support/input.ts'
import { controlByte, quoteIfNeeded, quoteName } from '../support/quote.ts'
import { inodeOf } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'

export const rev: Tool = {
  refused: 'Vh',

  async main(run, { operands }) {
    if (operands.includes('-')) run.refuse('-')
    function reverse(line: Bytes, ending: Bytes): void {
      // In the C locale, the real rev stops at or garbles NULs and bytes above ASCII.
      if (/[\0\x80-\xff]/.test(line)) run.refuse('on text that is not ASCII')
      run.print([...line].reverse().join('') + ending)
    }
    for (const name of orStandardInput(operands)) {
      try {
        const input = orFail(`cannot open ${name}`, () => run.open(name))
        await eachLine(run, input, reverse)
      } catch (error) {
        if (!(error instanceof Failure)) throw error
        run.warnAhead(error.message)
      }
    }
  },
}

export const tac: Tool = {
  refused: 'brs before regex separator',

  async main(run, { operands }) {
    // tac has an output buffer of its own, so an error message comes out before what is held there.
    const bufferBytes = 8192
    let held = ''
    async function reverse(input: Channel): Promise<void> {
      if (inodeOf(input)?.kind === 'folder') run.refuse('on a folder')
      held += (await readWhole(run, input))
        .split(/(?<=\n)/)
        .reverse()
        .join('')
      const whole = held.length - (held.length % bufferBytes)
      run.print(held.slice(0, whole))
      held = held.slice(whole)
    }
    await eachInput(run, operands, reverse, {
      opening: (name) => `failed to open ${quoteName(name)} for reading`,
    })
    run.print(held)
  },
}

export const nl: Tool = {
  options:
    'b|body-numbering= n|number-format= s|number-separator= v|starting-line-number= w|number-width=',
  refused:
    'dfhilp section-delimiter footer-numbering header-numbering line-increment join-blank-lines no-renumber',

  async main(run, options) {
    function setting(key: string, usual: Bytes, supported: RegExp): Bytes {
      const value = options.get(key) ?? usual
      return supported.test(value) ? value : run.refuse(`-${key} ${value}`)
    }
    const style = setting('b', 't', /^[atn]$/)
    const format = setting('n', 'rn', /^(ln|rn|rz)$/)
    const width = Number(setting('w', '6', /^[1-9]\d{0,2}$/))
    const separator = options.get('s') ?? '\t'
    let number = Number(setting('v', '1', /^\d{1,15}$/))

    function numberLine(line: Bytes): void {
      if (/^(\\:){1,3}$/.test(line)) run.refuse('with sections')
      const numbered = style === 'a' || (style === 't' && line !== '')
      const digits = numbered ? String(number++) : ''
      const cell =
        format === 'ln' ? digits.padEnd(width) : digits.padStart(width, format === 'rz' ? '0' : ' ')
      run.print(`${numbered ? cell + separator : ' '.repeat(width + separator.length)}${line}\n`)
    }
    await eachInput(run, options.operands, (input) => eachLine(run, input, numberLine))
  },
}

export const paste: Tool = {
  options: 'd|delimiters= s|serial',
  refused: 'z zero-terminated',

  async main(run, options) {
    const list = options.get('d') ?? '\t'
    const delimiters = (list.match(/\\?./gs) ?? ['']).map((written) => {
      if (written === '\\') run.refuse(`-d ${list}`)
      const letter = written.slice(1)
      return letter === '0' ? '' : (controlByte(letter.replace('a', '')) ?? (letter || written))
    })
    const before = (index: number): Bytes =>
      index === 0 ? '' : (delimiters[(index - 1) % delimiters.length] as Bytes)

    if (options.has('s')) {
      return eachInput(run, options.operands, async (input) => {
        if (inodeOf(input)?.kind === 'folder') run.refuse('on a folder')
        let count = 0
        await eachLine(run, input, (line) => run.print(before(count++) + line))
        run.print('\n')
      })
    }
    let shared: LineReader | undefined
    const readers = orStandardInput(options.operands).map((name) => {
      if (name === '-' && shared) return shared
      const reader = new LineReader(
        run,
        orFail(quoteIfNeeded(name), () => run.open(name)),
      )
      if (name === '-') shared = reader
      return reader
    })
    for (;;) {
      const cells: Bytes[] = []
      for (const reader of readers) cells.push(await reader.next())
      if (!cells.some(Boolean)) return
      run.print(`${cells.map((cell, index) => before(index) + cell.replace('\n', '')).join('')}\n`)
    }
  },
}
