// Turns an awk program into generators. They yield in each loop, so that other tasks get a turn.
import type { Bytes } from '../../../system/bytes.ts'
import type { Channel } from '../../../system/channels.ts'
import { Expressions } from './expressions.ts'
import { sprintf, textOf } from './functions.ts'
import type { State } from './state.ts'
import { Tokens } from './tokens.ts'
import { type Expression, isTrue, toInteger } from './values.ts'

export type Jump = 'break' | 'continue' | 'next' | 'exit' | undefined
export type Statement = () => Generator<void, Jump> | Jump

export type Rules = Record<'BEGIN' | 'main' | 'END', Statement[]>

export function* perform(statement: Statement | undefined): Generator<void, Jump> {
  const result = statement?.()
  return typeof result === 'object' ? yield* result : result
}

export function inTurn(statements: Statement[]): Statement {
  return function* () {
    for (const statement of statements) {
      const jump = yield* perform(statement)
      if (jump) return jump
    }
  }
}

export function parseProgram(state: State, source: Bytes, unbuffered: boolean): Rules {
  const { run } = state
  const tokens = new Tokens(run, source)
  const expressions = new Expressions(tokens, state)
  const rules: Rules = { BEGIN: [], main: [], END: [] }
  const files = new Map<Bytes, Channel>()
  let section: keyof Rules
  let loops = 0

  const atEnd = (): boolean => tokens.sees(';', '\n', '}')
  const holds = (test: Expression | undefined): boolean => !test || isTrue(test.get())

  function block(): Statement {
    const statements: Statement[] = []
    tokens.expect('{')
    for (tokens.skip(';', '\n'); !tokens.accept('}'); tokens.skip(';', '\n')) {
      if (tokens.sees('')) tokens.fail('missing } near end of file')
      statements.push(statement())
    }
    return inTurn(statements)
  }

  function condition(): Expression {
    tokens.expect('(')
    const test = expressions.expression()
    tokens.expect(')')
    return test
  }

  function loopBody(): Statement {
    loops++
    const body = statement()
    loops--
    return body
  }

  /** `begin` starts the loop, and gives the function that says whether to go round again. */
  function loop(body: Statement, begin: () => (first: boolean) => boolean): Statement {
    return function* () {
      const again = begin()
      for (let first = true; again(first); first = false) {
        const jump = yield* perform(body)
        if (jump === 'break') return
        if (jump && jump !== 'continue') return jump
        yield
      }
    }
  }

  function forLoop(): Statement {
    tokens.expect('(')
    if (/^\s+in\s+\w+\s*\)/.test(tokens.rest)) {
      const variable = state.variable(expressions.name())
      tokens.take()
      const table = state.table(expressions.name())
      tokens.take()
      return loop(loopBody(), () => {
        const keys = table.keys().reverse()
        return () => {
          const key = keys.pop()
          if (key !== undefined) variable.value = key
          return key !== undefined
        }
      })
    }
    const [start, test, step] = [';', ';', ')'].map((end) => {
      const part = tokens.sees(end) ? undefined : expressions.expression()
      tokens.expect(end)
      return part
    })
    return loop(loopBody(), () => (first) => {
      ;(first ? start : step)?.get()
      return holds(test)
    })
  }

  function statement(): Statement {
    tokens.skip('\n')
    if (tokens.sees('{')) return block()
    if (tokens.accept('for')) return forLoop()
    if (tokens.accept('while')) {
      const test = condition()
      return loop(loopBody(), () => () => holds(test))
    }
    if (tokens.accept('if')) {
      const test = condition()
      const yes = statement()
      tokens.skip('\n')
      const no = tokens.accept('else') ? statement() : undefined
      return () => perform(holds(test) ? yes : no)
    }
    const simple = simpleStatement()
    if (!atEnd()) tokens.reject()
    tokens.accept(';')
    return simple
  }

  function simpleStatement(): Statement {
    if (tokens.sees(';')) return () => undefined
    if (tokens.sees('print', 'printf')) return output(tokens.take() === 'printf')
    if (loops > 0 && tokens.sees('break', 'continue')) return jumpTo(tokens.take() as Jump)
    if (section === 'main' && tokens.accept('next')) return jumpTo('next')
    if (tokens.accept('do')) {
      const body = loopBody()
      tokens.skip('\n')
      tokens.expect('while')
      const test = condition()
      return loop(body, () => (first) => first || holds(test))
    }
    if (tokens.accept('exit')) {
      const code = atEnd() ? undefined : expressions.expression()
      return () => {
        if (code) run.status = toInteger(code.get())
        return 'exit'
      }
    }
    if (tokens.accept('delete')) {
      const table = state.table(expressions.name())
      const key = tokens.accept('[') ? expressions.subscript() : undefined
      return () => void (key ? table.delete(key()) : table.clear())
    }
    if (tokens.accept('fflush')) {
      tokens.expect('(')
      tokens.expect(')')
      return () => void run.flush()
    }
    const { get } = expressions.expression()
    return () => void get()
  }

  function output(formatted: boolean): Statement {
    const written = !formatted && (atEnd() || tokens.sees('>', '>>')) ? [] : expressions.list(true)
    const args = (written.length === 1 && written[0]?.list) || written
    const operator = tokens.sees('>', '>>') ? tokens.take() : undefined
    const target = operator && expressions.expression()
    return () => {
      const text = formatted ? sprintf(state, args) : line(args)
      const name = target ? textOf(state, target) : '/dev/stdout'
      if (name === '/dev/stdout') return void print(text)
      const file = files.get(name) ?? run.task.open(name, operator === '>' ? 'write' : 'append')
      files.set(name, file)
      run.write(text, file)
    }
  }

  function line(args: Expression[]): Bytes {
    const texts =
      args.length > 0 ? args.map((arg) => textOf(state, arg)) : [state.text(state.field(0))]
    return texts.join(state.setting('OFS')) + state.setting('ORS')
  }

  function print(text: Bytes): void {
    run.print(text)
    if (unbuffered) run.flush()
  }

  function rule(): Statement {
    if (section !== 'main') tokens.take()
    if (section !== 'main' || tokens.sees('{')) return block()
    const [from, to, extra] = expressions.list()
    if (extra || !tokens.sees('{', ';', '\n')) tokens.reject()
    const action = tokens.sees('{') ? block() : (): Jump => void print(line([]))
    let within = false
    return () => {
      if (!within && !holds(from)) return undefined
      within = !holds(to)
      return action()
    }
  }

  for (tokens.skip('\n'); !tokens.sees(''); tokens.skip('\n')) {
    section = tokens.sees('BEGIN', 'END') ? (tokens.next as keyof Rules) : 'main'
    rules[section].push(rule())
    tokens.accept(';')
  }
  return rules
}

function jumpTo(jump: Jump): Statement {
  return () => jump
}
