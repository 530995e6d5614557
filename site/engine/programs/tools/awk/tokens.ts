import type { Bytes } from '../../../system/bytes.ts'
import { Failure } from '../support/failure.ts'
import type { Run } from '../support/run.ts'

const space = /^(?:[ \t\r]|\\\n|#[^\n]*)*/
const token =
  /^(?:"(?:\\.|[^"\\\n])*"|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|[-+*/%^!<>=]=|\+\+|--|&&|\|\||>>|!~|.|$)/s

/** Reads an awk program a token at a time, because only the parser can tell `/` from a pattern. */
export class Tokens {
  /** The next token, or '' at the end. */
  next: Bytes = ''
  /** What follows it. */
  rest: Bytes
  readonly #run: Run
  readonly #source: Bytes

  constructor(run: Run, source: Bytes) {
    this.#run = run
    this.#source = this.rest = `${source}\n`
    this.take()
  }

  take(): Bytes {
    const taken = this.next
    const rest = this.rest.replace(space, '')
    this.next = token.exec(rest)?.[0] ?? ''
    this.rest = rest.slice(this.next.length)
    if (/^([,{]|&&|\|\||do|else)$/.test(taken)) this.skip('\n')
    return taken
  }

  sees(...tokens: string[]): boolean {
    return tokens.includes(this.next)
  }

  accept(token: string): boolean {
    return this.next === token && this.take() === token
  }

  expect(token: string): void {
    if (!this.accept(token)) this.reject()
  }

  skip(...tokens: string[]): void {
    while (this.sees(...tokens)) this.take()
  }

  /** Takes a `/…/`. Call it when the next token is the opening slash. */
  takeRegex(): Bytes {
    const text = this.next.slice(1) + this.rest
    const [whole, source = ''] =
      /^((?:\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\\n])*\]|[^/\\[\n])*)\//.exec(text) ?? this.reject()
    this.rest = text.slice(whole.length)
    this.take()
    return source
  }

  /** For a syntax error that mawk is known to report with this message and no other. */
  fail(message: Bytes): never {
    const read = this.#source.slice(0, this.#source.length - this.rest.length)
    throw new Failure(`line ${read.split('\n').length}: ${message}`)
  }

  /**
   * Refuses other unexpected syntax, since what mawk says of it depends on its parser's error
   * recovery.
   */
  reject(): never {
    return this.#run.refuse(`with the syntax near "${(this.next + this.rest).slice(0, 20).trim()}"`)
  }
}
