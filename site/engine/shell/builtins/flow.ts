// The builtins that run other commands or leave the current one.
import type { Bytes } from '../../system/bytes.ts'
import { SystemError } from '../../system/errors.ts'
import { readAll } from '../execution/input.ts'
import { become } from '../execution/programs.ts'
import { asTyped, linesOf, runScript } from '../execution/script.ts'
import { evaluate } from '../expansion/arithmetic.ts'
import { Failure, type FailureOptions, Jump, returning, UsageError } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'
import { type Builtin, integer } from './call.ts'

export const evalBuiltin: Builtin = (shell, { args }) => {
  const { awaitsTyped, depth, line } = shell
  const run = (): Promise<number> =>
    shell.with({ awaitsTyped: false, depth: depth + 1 }, () =>
      runScript(shell, linesOf(args.join(' ')), { label: 'eval', firstLine: line }),
    )
  return awaitsTyped ? asTyped(shell, run) : run()
}

export const source: Builtin = async (shell, { args: [file, ...args] }) => {
  if (file === undefined) throw new UsageError('filename argument required')
  if (!file.includes('/')) shell.needsBash(`. ${file}`)
  let text: Bytes
  try {
    text = await readAll(shell, shell.task.open(file))
  } catch (error) {
    if (!(error instanceof SystemError)) throw error
    if (error.code === 'EISDIR') throw new Failure(`${file}: is a directory`)
    throw new Failure(`${file}: ${error.message}`, { bare: true })
  }
  const changes = {
    file,
    canReturn: true,
    depth: shell.depth + 1,
    ...(args.length > 0 && { args }),
  }
  return returning(shell.with(changes, () => runScript(shell, linesOf(text), {})))
}

export const exec: Builtin = (shell, { args, keep }) => {
  keep()
  return args.length > 0 ? become(shell, args) : 0
}

/** The one optional number of `exit`, `return`, `break`, `continue` and `shift`. */
export function numberIn(args: Bytes[], usual: number, ifBad: FailureOptions): bigint {
  const [text, extra] = args[0] === '--' ? args.slice(1) : args
  const number = text === undefined ? BigInt(usual) : integer(text)
  if (number === undefined) throw new Failure(`${text}: numeric argument required`, ifBad)
  if (extra !== undefined) throw new Failure('too many arguments', { jump: 'discard' })
  return number
}

function leave(jump: 'exit' | 'return', args: Bytes[], usual: number): never {
  throw new Jump(jump, Number(numberIn(args, usual, { status: 2, jump }) & 255n))
}

export const exit: Builtin = ({ trapped, status }: Shell, { args }) =>
  leave('exit', args, trapped?.name === 'EXIT' ? trapped.status : status)

export const returnBuiltin: Builtin = (shell, { args }) => {
  if (shell.canReturn) leave('return', args, shell.status)
  throw new Failure("can only `return' from a function or sourced script", { status: 2 })
}

export const leaveLoop: Builtin = async (shell, { name, args }) => {
  const { loops, status } = shell
  if (loops === 0) {
    throw new Failure("only meaningful in a `for', `while', or `until' loop", { status: 0 })
  }
  const count = Number(numberIn(args, 1, { status: status | 128, jump: 'exit' }))
  if (count > 0) throw new Jump(name as 'break' | 'continue', 0, Math.min(count, loops))
  await shell.complain(`${name}: ${args[0]}: loop count out of range`)
  throw new Jump('break', 1, loops)
}

export const letBuiltin: Builtin = (shell, { args }) => {
  if (args[0] === '--') args.shift()
  if (args.length === 0) throw new Failure('expression expected')
  return Number(!args.map((arg) => evaluate(shell, arg)).at(-1))
}
