// awk's built-in functions.
import type { Bytes } from '../../../system/bytes.ts'
import type { Pattern } from '../regex/pattern.ts'
import { lower, upper } from '../regex/tree.ts'
import { formatNumber } from './format.ts'
import type { State } from './state.ts'
import {
  accessor,
  type Cell,
  type Expression,
  isNumeric,
  toInteger,
  toNumber,
  type Value,
} from './values.ts'

/** As many of the arguments are there as the function's entry demands. */
type Arguments = [Expression, Expression, ...Expression[]]
type Builtin = [least: number, most: number, call: (state: State, args: Arguments) => Value]

export const textOf = (state: State, { get }: Expression): Bytes => state.text(get())

export function patternOf(state: State, expression: Expression): Pattern {
  return expression.pattern ?? state.pattern(textOf(state, expression))
}

const ofNumber = (call: (value: number) => number): Builtin => [
  1,
  1,
  (_, [value]) => call(toNumber(value.get())),
]
const ofText = (call: (text: Bytes) => Value): Builtin => [
  1,
  1,
  (state, [text]) => call(textOf(state, text)),
]

export const functions: Map<string, Builtin> = new Map(
  Object.entries<Builtin>({
    exp: ofNumber(Math.exp),
    gsub: [2, 3, (state, args) => substitute(state, args, true)],
    index: [2, 2, (state, [text, part]) => textOf(state, text).indexOf(textOf(state, part)) + 1],
    int: ofNumber(Math.trunc),
    length: ofText((text) => text.length),
    log: ofNumber(Math.log),
    match: [2, 2, match],
    split: [2, 3, split],
    sprintf: [1, Infinity, (state, args) => sprintf(state, args)],
    sqrt: ofNumber(Math.sqrt),
    sub: [2, 3, (state, args) => substitute(state, args, false)],
    substr: [2, 3, substr],
    tolower: ofText(lower),
    toupper: ofText(upper),
  }),
)

function match(state: State, [subject, regex]: Arguments): number {
  const text = textOf(state, subject)
  const found = patternOf(state, regex).find(text)
  const start = found ? found.start + 1 : 0
  state.variable('RSTART').value = start
  state.variable('RLENGTH').value = found ? found.end - found.start : -1
  return start
}

function split(state: State, [subject, array, separator]: Arguments): number {
  const text = textOf(state, subject)
  const parts = state.split(
    text,
    separator ? (separator.pattern ?? textOf(state, separator)) : state.setting('FS'),
  )
  const table = state.table(array.name as string)
  table.clear()
  for (const [index, part] of parts.entries()) table.cell(index + 1).value = part
  return parts.length
}

function substr(state: State, [subject, from, count]: Arguments): Bytes {
  const text = textOf(state, subject)
  const start = toInteger(from.get())
  // Unlike other awks, this mawk gives more for a start below zero.
  const length = (count ? toInteger(count.get()) : text.length) - Math.min(start, 0)
  return text.slice(Math.max(0, start - 1)).slice(0, Math.max(0, length))
}

function substitute(state: State, [regex, replacing, target]: Arguments, global: boolean): number {
  const pattern = patternOf(state, regex)
  const replacement = textOf(state, replacing)
  const cell = target ? (target.cell ?? state.run.refuse('sub on a value'))() : fieldCell(state, 0)
  const text = state.text(cell.value)
  let result = ''
  let copied = 0
  let count = 0
  for (const { start, end } of pattern.findAll(text)) {
    result += text.slice(copied, start)
    result += replacement.replace(
      /\\([\\&])|&/g,
      (_, escaped?: Bytes) => escaped ?? text.slice(start, end),
    )
    state.run.checkSize(result.length)
    copied = end
    count++
    if (!global) break
  }
  if (count > 0) cell.value = result + text.slice(copied)
  return count
}

export function fieldCell(state: State, index: number): Cell {
  return accessor(
    () => state.field(index),
    (value) => state.setField(index, value),
  )
}

export function sprintf(state: State, args: Expression[]): Bytes {
  const [first, ...values] = args.map(({ get }) => get())
  const template = state.text(first)
  const refuse = (): never => state.run.refuse(`printf "${template}" with these arguments`)
  const next = (): Value => (values.length > 0 ? values.shift() : refuse())
  const amount = (written: string): number =>
    written === '*' ? toInteger(next()) : Number(written)
  return template.replace(
    /%([-+ 0]*)(\*|\d*)(?:\.(\*|\d*))?(.?)/gs,
    (whole, flags: string, wide: string, precise: string | undefined, letter: string) => {
      if (whole === '%%') return '%'
      const width = amount(wide)
      const precision = precise === undefined ? undefined : amount(precise)
      const value = next()
      const mostPrecision = letter === 's' ? Infinity : 99
      if (
        !/[cdeEfgGiosuxX]/.test(letter) ||
        Math.abs(width) > 4096 ||
        !((precision ?? 0) >= 0 && (precision ?? 0) <= mostPrecision)
      )
        refuse()
      if (/[cs]/.test(letter) && /[^-]/.test(flags)) refuse()
      if (letter === 'c' && precision === 0) refuse()
      let text: Bytes
      if (letter === 's') text = state.text(value).slice(0, precision)
      else if (letter === 'c')
        text = isNumeric(value)
          ? String.fromCharCode(toInteger(value) & 255)
          : (state.text(value)[0] ?? '\0')
      else {
        let number = state.printable(value)
        if (/[di]/.test(letter)) number = toInteger(number)
        else if (/[ouxX]/.test(letter))
          number = Math.max(0, Math.min(Math.trunc(number), 2 ** 32 - 1))
        text = formatNumber(number, flags, width, precision, letter)
      }
      return flags.includes('-') || width < 0 ? text.padEnd(Math.abs(width)) : text.padStart(width)
    },
  )
}
