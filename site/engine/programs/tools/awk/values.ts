// awk's values, and how one kind becomes another.
import type { Bytes } from '../../../system/bytes.ts'
import type { Pattern } from '../regex/pattern.ts'
import { controlByte } from '../support/quote.ts'

/** Undefined until it is assigned. Text from the input is boxed, as it may count as a number. */
export type Value = number | Bytes | { input: Bytes } | undefined

/** mawk's integers have 32 bits. */
const mostInteger = 2 ** 31 - 1

const leadingNumber = /^[ \t-\r]*([-+]?)(0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan)/i

export function toNumber(value: Value): number {
  if (typeof value === 'number') return value
  const [, sign, digits = '0'] =
    leadingNumber.exec(typeof value === 'object' ? value.input : (value ?? '')) ?? []
  return (sign === '-' ? -1 : 1) * (/inf/i.test(digits) ? Infinity : Number(digits))
}

export function toInteger(value: Value): number {
  return Math.max(-mostInteger, Math.min(mostInteger, Math.trunc(toNumber(value)))) + 0
}

export function isInteger(value: Value): value is number {
  return Number.isInteger(value) && Math.abs(value as number) <= mostInteger
}

export function isNumeric(value: Value): boolean {
  if (typeof value !== 'object') return typeof value !== 'string'
  const match = leadingNumber.exec(value.input)
  if (!match || !/[\d.]$/.test(match[0]) || !Number.isFinite(toNumber(value))) return false
  return !/^[ \t]*[\n-\r]/.test(value.input) && /^[  \t]*$/.test(value.input.slice(match[0].length))
}

export function isTrue(value: Value): boolean {
  if (isNumeric(value)) return toNumber(value) !== 0
  return (typeof value === 'object' ? value.input : value) !== ''
}

/** An escape that awk does not know keeps its backslash. */
export function applyEscapes(text: Bytes): Bytes {
  return text.replace(/\\([0-7]{1,3}|x[\da-fA-F]{1,2}|.)/gs, (whole, code: Bytes) => {
    if (/^(x.|[0-7])/.test(code))
      return String.fromCharCode(Number(code[0] === 'x' ? `0${code}` : `0o${code}`) & 255)
    return controlByte(code) ?? ('"\\'.includes(code) ? code : whole)
  })
}

export interface Cell {
  value: Value
}

/** A cell whose value is kept somewhere else. */
export function accessor(get: () => Value, set: (value: Value) => void): Cell {
  return Object.defineProperty({} as Cell, 'value', { get, set })
}

/** A parsed expression. `get` works out its value. */
export interface Expression {
  get(): Value
  /** For whatever can be assigned to. */
  cell?(): Cell
  /** For `/…/`. */
  pattern?: Pattern
  /** For an array that is given to a function. */
  name?: string
  /** For `(a, b)`, which only `print` and `in` take. */
  list?: Expression[]
}
