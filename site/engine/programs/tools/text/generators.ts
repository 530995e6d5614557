// Tools that print without reading.
import type { Bytes } from '../../../system/bytes.ts'
import { UsageFailure } from '../support/failure.ts'
import { quote } from '../support/quote.ts'
import { checkOperands, type Run } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'

export const yes: Tool = {
  async main(run, { operands }) {
    const line = `${operands.length > 0 ? operands.join(' ') : 'y'}\n`
    const block = line.repeat(Math.ceil(8192 / line.length))
    for (;;) await run.task.write(block)
  },
}

export const seq: Tool = {
  options: 's|separator= w|equal-width',
  refused: 'f format',
  inOrder: true,
  rewrite(args) {
    // A negative number is an operand.
    const index = args.findIndex(
      (arg, at) =>
        /^-[\d.]|^(?!-)|^--$/.test(arg) && !/^(-w*s|--s[a-z]*)$/.test(args[at - 1] ?? ''),
    )
    return /^-[\d.]/.test(args[index] ?? '') ? args.toSpliced(index, 0, '--') : args
  },

  async main(run, options) {
    const { operands } = options
    checkOperands(operands, 1, 3)
    for (const [index, operand] of operands.entries()) {
      checkNumber(run, operand)
      if (index === 1 && operands.length === 3 && Number(operand) === 0)
        throw new UsageFailure(`invalid Zero increment value: ${quote(operand)}`)
    }
    const [from, by] = [
      operands.length > 1 ? operands[0] : '1',
      operands.length > 2 ? operands[1] : '1',
    ] as [Bytes, Bytes]
    const to = operands.at(-1) as Bytes
    const decimals = Math.max(placesOf(from), placesOf(by))
    // Counting in whole units of the last decimal place is exact.
    const scale = Math.max(decimals, placesOf(to))
    const [first, step, last] = [from, by, to].map((text) =>
      BigInt(text.replace('.', '') + '0'.repeat(scale - placesOf(text))),
    ) as [bigint, bigint, bigint]

    // In a range that reaches zero, the real seq's rounding errors decide between 0.0 and -0.0.
    if (
      decimals > 0 &&
      first * last <= 0n &&
      first !== 0n &&
      first % step === 0n &&
      ![1n, 2n, 4n].some((parts) => (step * parts) % 10n ** BigInt(scale) === 0n)
    )
      run.refuse('through zero in fractions')

    const padded = options.has('w')
    if (padded && operands.some((text) => /^[+.]|^-\./.test(text)))
      run.refuse(`-w ${operands.join(' ')}`)
    const width = padded
      ? Math.max(...[from, to].map((text) => text.replace(/\..*/, '').length))
      : 1
    const separator = options.get('s') ?? '\n'
    let count = 0
    for (let value = first; step > 0n ? value <= last : value >= last; value += step) {
      const sign = value < 0n ? '-' : ''
      const digits = String(sign ? -value : value).padStart(
        Math.max(1, width - sign.length) + scale,
        '0',
      )
      const point = digits.length - scale
      const fraction = decimals > 0 ? `.${digits.slice(point, point + decimals)}` : ''
      run.print((count++ > 0 ? separator : '') + sign + digits.slice(0, point) + fraction)
      if (count % 1024 === 0) await run.send()
    }
    if (count > 0) run.print('\n')
  },
}

function placesOf(number: Bytes): number {
  return number.split('.')[1]?.length ?? 0
}

function checkNumber(run: Run, text: Bytes): void {
  if (/^(?!-[0.]*$)[-+]?(\d{1,18}|\d{0,9}\.\d{1,6})$/.test(text)) return
  if (/^\s*[-+]?(inf|nan|0x|\.?\d[\d.]*(e[-+]?\d+)?$)/i.test(text)) run.refuse(text)
  throw new UsageFailure(`invalid floating point argument: ${quote(text)}`)
}
