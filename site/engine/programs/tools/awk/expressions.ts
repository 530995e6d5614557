// Turns awk's expressions into functions that work them out.
import type { Bytes } from '../../../system/bytes.ts'
import { fieldCell, functions, patternOf, textOf } from './functions.ts'
import type { State } from './state.ts'
import type { Tokens } from './tokens.ts'
import {
  applyEscapes,
  type Cell,
  type Expression,
  isInteger,
  isNumeric,
  isTrue,
  toInteger,
  toNumber,
  type Value,
} from './values.ts'

const arithmetic: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '^': (a, b) => a ** b,
}

const comparisons: Record<string, (order: number) => boolean> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '>=': (order) => order >= 0,
  '>': (order) => order > 0,
}

/** From the loosest binding to the tightest. '' is concatenation, which has no operator. */
const levels = [
  ['||'],
  ['&&'],
  ['in'],
  ['~', '!~'],
  Object.keys(comparisons),
  [''],
  ['+', '-'],
  ['*', '/', '%'],
]

const keywords = /^(BEGIN|END|break|continue|delete|do|else|exit|for|if|in|next|printf?|while)$/
const unsupported =
  /^(atan2|close|cos|func(tion)?|getline|mktime|nextfile|s?rand|return|sin|strftime|system|systime|fflush)$/

export class Expressions {
  readonly #tokens: Tokens
  readonly #state: State
  /** Whether `>` ends the expression, as it does directly after `print`. */
  #printing = false

  constructor(tokens: Tokens, state: State) {
    this.#tokens = tokens
    this.#state = state
  }

  list(printing = false): Expression[] {
    const before = this.#printing
    this.#printing = printing
    const list = [this.expression()]
    while (this.#tokens.accept(',')) list.push(this.expression())
    this.#printing = before
    return list
  }

  expression(): Expression {
    const test = this.#binary(0)
    if (!this.#tokens.accept('?')) return test
    const yes = this.expression()
    this.#tokens.expect(':')
    const no = this.expression()
    return { get: () => (isTrue(test.get()) ? yes : no).get() }
  }

  name(): string {
    const { next } = this.#tokens
    if (unsupported.test(next)) this.#state.run.refuse(`with ${next}`)
    if (!/^[a-z_]/i.test(next) || keywords.test(next) || functions.has(next)) this.#tokens.reject()
    return this.#tokens.take()
  }

  /** The rest of `[a, b]`, as a function that gives the key. */
  subscript(): () => Bytes | number {
    const key = this.#key(this.list())
    this.#tokens.expect(']')
    return key
  }

  #key(parts: Expression[]): () => Bytes | number {
    const state = this.#state
    return () => {
      if (parts.length > 1)
        return parts.map((part) => textOf(state, part)).join(state.setting('SUBSEP'))
      const value = parts[0]?.get()
      return isInteger(value) ? value : state.text(value)
    }
  }

  #binary(level: number): Expression {
    const tokens = this.#tokens
    const operators = levels[level]
    if (!operators) return this.#unary()
    let left = this.#binary(level + 1)
    for (;;) {
      if (operators[0] === '') {
        if (!/^([\w"$(]|\.\d|!$|\+\+|--)/.test(tokens.next) || keywords.test(tokens.next))
          return left
        left = this.#combine('', left, this.#binary(level + 1))
      } else if (!tokens.sees(...operators) || (this.#printing && tokens.sees('>'))) return left
      else if (tokens.accept('in')) {
        const key = this.#key(left.list ?? [left])
        const table = this.#state.table(this.name())
        left = { get: () => Number(table.has(key())) }
      } else left = this.#combine(tokens.take(), left, this.#binary(level + 1))
    }
  }

  #combine(operator: string, left: Expression, right: Expression): Expression {
    const state = this.#state
    const calculate = arithmetic[operator]
    const compare = comparisons[operator]
    if (calculate) return { get: () => calculate(toNumber(left.get()), toNumber(right.get())) }
    if (compare) return { get: () => Number(compare(order(state, left.get(), right.get()))) }
    if (operator === '&&') return { get: () => Number(isTrue(left.get()) && isTrue(right.get())) }
    if (operator === '||') return { get: () => Number(isTrue(left.get()) || isTrue(right.get())) }
    return {
      get() {
        const text = textOf(state, left)
        if (operator) return Number(patternOf(state, right).test(text) === (operator === '~'))
        const joined = text + textOf(state, right)
        state.run.checkSize(joined.length)
        return joined
      },
    }
  }

  #unary(): Expression {
    const tokens = this.#tokens
    if (tokens.sees('!', '-', '+')) {
      const operator = tokens.take()
      const { get } = this.#unary()
      if (operator === '!') return { get: () => Number(!isTrue(get())) }
      return { get: () => (operator === '-' ? -1 : 1) * toNumber(get()) }
    }
    const base = this.#changed()
    return tokens.accept('^') ? this.#combine('^', base, this.#unary()) : base
  }

  /** A primary, with any increment or assignment. */
  #changed(): Expression {
    const tokens = this.#tokens
    const prefix = tokens.sees('++', '--') ? tokens.take() : undefined
    const primary = this.#primary()
    const { cell } = primary
    if (!cell) return prefix ? tokens.reject() : primary
    if (!prefix && !/^([-+*/%^]?=|\+\+|--)$/.test(tokens.next)) return primary
    const operator = prefix ?? tokens.take()
    const assigns = operator.endsWith('=')
    const amount = assigns ? this.expression() : { get: () => 1 }
    const calculate = arithmetic[operator.charAt(0)]
    return {
      get() {
        const place = cell()
        const value = amount.get()
        const before = calculate ? toNumber(place.value) : 0
        const after = calculate ? calculate(before, toNumber(value)) : value
        place.value = after
        return assigns || prefix ? after : before
      },
    }
  }

  #primary(): Expression {
    const tokens = this.#tokens
    const state = this.#state
    if (/^(".|\.?\d)/s.test(tokens.next)) {
      const text = tokens.take()
      const value =
        text[0] === '"' ? applyEscapes(text.slice(1, -1).replaceAll('\\\n', '')) : Number(text)
      return { get: () => value }
    }
    if (tokens.sees('/', '/=')) {
      const pattern = state.pattern(tokens.takeRegex())
      return { get: () => Number(pattern.test(state.text(state.field(0)))), pattern }
    }
    if (tokens.accept('$')) {
      const { get } = tokens.sees('++', '--') ? this.#changed() : this.#primary()
      return {
        get: () => state.field(toInteger(get())),
        cell: () => fieldCell(state, toInteger(get())),
      }
    }
    if (tokens.accept('(')) {
      const list = this.list()
      tokens.expect(')')
      const [only] = list as [Expression]
      if (list.length === 1) return { get: only.get, pattern: only.pattern }
      return { get: () => state.run.refuse('with a list as a value'), list }
    }
    return functions.has(tokens.next) ? this.#call(tokens.take()) : this.#variable()
  }

  #variable(): Expression {
    const tokens = this.#tokens
    const state = this.#state
    const called = tokens.rest[0] === '('
    const name = this.name()
    if (called) state.run.refuse(`with the function ${name}`)
    if (!tokens.accept('[')) {
      const cell = state.variable(name)
      return { get: () => cell.value, cell: () => cell }
    }
    const table = state.table(name)
    const key = this.subscript()
    function cell(): Cell {
      state.run.checkSize(table.bytes)
      return table.cell(key())
    }
    return { get: () => cell().value, cell }
  }

  #call(name: string): Expression {
    const tokens = this.#tokens
    const state = this.#state
    const [least, most, call] = functions.get(name) ?? tokens.reject()
    const ofRecord = { get: () => state.text(state.field(0)).length }
    // mawk takes that slash for the start of a pattern.
    if (tokens.sees('/')) tokens.reject()
    if (name === 'length' && !tokens.sees('(')) return ofRecord
    tokens.expect('(')
    let args: Expression[] = []
    if (name === 'length' && tokens.accept(')')) return ofRecord
    if (name === 'length' && /^[a-z_]\w*\s*\)/i.test(tokens.next + tokens.rest)) {
      // It may be an array, which the parser cannot know yet.
      const subject = this.name()
      tokens.take()
      return { get: () => state.lengthOf(subject) }
    }
    if (name === 'split') {
      const subject = this.expression()
      tokens.expect(',')
      const array = this.name()
      state.table(array)
      args = [
        subject,
        { get: () => undefined, name: array },
        ...(tokens.accept(',') ? this.list() : []),
      ]
    } else args = this.list()
    if (args.length < least || args.length > most) tokens.reject()
    tokens.expect(')')
    return { get: () => call(state, args as [Expression, Expression]) }
  }
}

function order(state: State, a: Value, b: Value): number {
  const [left, right] =
    isNumeric(a) && isNumeric(b) ? [toNumber(a), toNumber(b)] : [state.text(a), state.text(b)]
  return left > right ? 1 : left < right ? -1 : 0
}
