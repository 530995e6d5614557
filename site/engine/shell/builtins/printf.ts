import type { Bytes } from '../../system/bytes.ts'
import { refuse, UsageError } from '../jumps.ts'
import { limit } from '../limits.ts'
import { assign, requireTarget } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import { backslashQuoted, readEscapes } from '../syntax/escapes.ts'
import type { Builtin } from './call.ts'
import { formatFloat } from './floats.ts'

const directives = /%%|%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?[hjlLtz]*(.?)|[^%]+/gs
const radixes: Record<Bytes, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 }

export const printf: Builtin = async (shell, { args: [format, ...args], options }) => {
  const variable = options.get('v')
  const target = variable === undefined ? undefined : requireTarget(variable, 2)
  if (format === undefined) throw new UsageError('')
  const formatter = new Formatter(shell, args)
  let output = ''
  /** Bash's output is line-buffered, so its errors come before an unfinished line. */
  const flush = async (end: number): Promise<void> => {
    if (target) return
    await shell.task.write(output.slice(0, end))
    output = output.slice(end)
  }
  do {
    await shell.task.breathe()
    for (const match of format.matchAll(directives)) {
      const text = formatter.format(match)
      if (formatter.errors[0]) await flush(output.lastIndexOf('\n') + 1)
      for (const error of formatter.errors.splice(0)) await shell.complain(`printf: ${error}`)
      output += text
      if (output.length > 65_536) await flush(output.length)
      limit('text', output.length)
      if (formatter.stopped) break
    }
  } while (!formatter.stopped && formatter.used > 0 && formatter.used < args.length)
  await flush(output.length)
  if (target) assign(shell, target, output.replace(/\0.*/s, ''))
  return formatter.status
}

class Formatter {
  readonly errors: Bytes[] = []
  status = 0
  stopped = false
  /** How many arguments have been taken. */
  used = 0
  readonly #shell: Shell
  readonly #args: Bytes[]

  constructor(shell: Shell, args: Bytes[]) {
    this.#shell = shell
    this.#args = args
  }

  format([all, flags = '', widthText, precisionText, letter]: RegExpExecArray): Bytes {
    if (letter === undefined) return all === '%%' ? '%' : this.#readEscapes(all, 'format')
    const number = (text?: Bytes): number => Number(text === '*' ? this.#integer(true) : text)
    const width = number(widthText)
    // NaN if no precision is given. A negative precision counts as none.
    const precision = number(precisionText)
    limit('text', Math.max(Math.abs(width), precision || 0))
    const left = flags.includes('-') || width < 0
    const pad = (text: Bytes): Bytes => text[left ? 'padEnd' : 'padStart'](Math.abs(width))
    const cut = (text: Bytes): Bytes => pad(precision >= 0 ? text.slice(0, precision) : text)
    const signed = (sign: Bytes, digits: Bytes, zeros: boolean): Bytes => {
      const filled = zeros && flags.includes('0') && !left
      return pad(sign + digits.padStart(filled ? width - sign.length : 0, '0'))
    }
    const positive = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : ''

    if (letter === 's') return cut(this.#next())
    if (letter === 'b') return cut(this.#readEscapes(this.#next(), 'argument'))
    if (letter === 'c') return pad(this.#next()[0] ?? '\0')
    if (letter === 'q') {
      this.#shell.needsBash('printf %q')
      return cut(backslashQuoted(this.#next()))
    }
    const radix = radixes[letter]
    if (radix) {
      const hasSign = 'di'.includes(letter)
      const value = this.#integer(hasSign)
      const plain = value || precision !== 0 ? (value < 0 ? -value : value).toString(radix) : ''
      let digits = plain.padStart(precision, '0')
      let sign = value < 0 ? '-' : hasSign ? positive : ''
      if (flags.includes('#') && radix === 8) digits = digits.replace(/^0?/, '0')
      if (flags.includes('#') && radix === 16 && value) sign = '0x'
      const text = signed(sign, digits, !(precision >= 0))
      return letter === 'X' ? text.toUpperCase() : text
    }
    if (
      /[aAnQ(]/.test(letter) ||
      (/[efg]/i.test(letter) && (flags.includes('#') || precision > 5000))
    ) {
      refuse(`printf ${all}`)
    }
    if (/[efg]/i.test(letter)) {
      const [negative, digits, exponent] = this.#float()
      const plain = formatFloat(
        digits,
        exponent,
        letter.toLowerCase(),
        precision >= 0 ? precision : 6,
      )
      return signed(negative ? '-' : positive, letter < 'a' ? plain.toUpperCase() : plain, true)
    }
    this.stopped = true
    this.#fail(
      letter ? `\`${letter}': invalid format character` : `\`${all}': missing format character`,
    )
    return ''
  }

  #fail(message: Bytes): void {
    this.errors.push(message)
    this.status = 1
  }

  #next(): Bytes {
    return this.#args[this.used++] ?? ''
  }

  /** The next argument, or for `'a` the code of the byte after the quote. */
  #nextNumber(): Bytes {
    const text = this.#next()
    return /^['"]/.test(text) ? String(text.charCodeAt(1) || 0) : text
  }

  #readEscapes(escaped: Bytes, dialect: 'format' | 'argument'): Bytes {
    if (/\\[xuUE"'?]/.test(escaped)) this.#shell.needsBash(`printf ${escaped}`)
    const { text, stopped, incomplete } = readEscapes(escaped, dialect)
    for (const letter of incomplete) {
      this.errors.push(`missing ${letter === 'x' ? 'hex' : 'unicode'} digit for \\${letter}`)
    }
    this.stopped = stopped
    return text
  }

  #invalid(text: Bytes): void {
    const kind = /^0\d/.test(text) ? 'octal ' : text.startsWith('0x') ? 'hex ' : ''
    this.#fail(`${text}: invalid ${kind}number`)
  }

  #integer(hasSign: boolean): bigint {
    const text = this.#nextNumber()
    const [read = '', sign, digits = '0'] =
      /^[ \t-\r]*([-+]?)(0x[\da-f]+|0[0-7]*|\d+)/i.exec(text) ?? []
    const size = BigInt(digits.replace(/^0(?=\d)/, '0o'))
    const negative = sign === '-'
    const most = hasSign ? 2n ** 63n - BigInt(!negative) : 2n ** 64n - 1n
    if (read !== text) this.#invalid(text)
    else if (size > most) this.errors.push(`warning: ${text}: Numerical result out of range`)
    if (size > most) return negative && hasSign ? -most : most
    const value = negative ? -size : size
    return hasSign ? value : BigInt.asUintN(64, value)
  }

  #float(): [negative: boolean, digits: bigint, exponent: number] {
    const text = this.#nextNumber().replace(/^0x[\da-f]+$/i, (hex) => String(BigInt(hex)))
    const [read = '', sign, whole = '', fraction = '', exponent = 0] =
      /^[ \t-\r]*([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?/i.exec(text) ?? []
    if (/^\s*[-+]?(0x|inf|nan)/i.test(text) || Math.abs(Number(exponent)) + text.length > 4900) {
      refuse(`Printing ${text} as a floating-point number`)
    }
    if (read !== text) this.#invalid(text)
    return [sign === '-', BigInt(whole + fraction), Number(exponent) - fraction.length]
  }
}
