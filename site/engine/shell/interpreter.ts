import type { AndOr, PipelineNode, WordPart } from 'unbash'
import type { Bytes } from '../system/bytes.ts'
import type { Context, Piece } from './expansion/pieces.ts'

/**
 * Set if the process has nothing to do afterwards, so that a program can take it over, and `$!` is
 * that program. Bash always does so for its `only` command, and sometimes for its `last`.
 */
export type Tail = 'only' | 'last' | undefined

export type Executable = PipelineNode | AndOr

/**
 * The language is recursive: a loop holds commands, a word holds other words and whole scripts, and
 * a subscript holds arithmetic. The code for the inner parts calls back through this, which bash.ts
 * gives to each shell, so that imports run one way. `Shell` is a parameter for the same reason.
 */
export interface Interpreter<Shell> {
  execute(shell: Shell, node: Executable, tail?: Tail): Promise<number>
  runText(shell: Shell, text: Bytes, options: { label: Bytes; firstLine: number }): Promise<number>
  expandPart(shell: Shell, part: WordPart, context: Context): Promise<Piece[]>
  evaluate(shell: Shell, expression: Bytes): bigint
  isBuiltin(name: Bytes): boolean
}
