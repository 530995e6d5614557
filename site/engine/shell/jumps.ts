// What is thrown to leave a command early.
import { type Bytes, decode } from '../system/bytes.ts'
import { Unavailable } from '../system/errors.ts'

/** `discard` drops the rest of the line, and `stop` the rest of a refused command. */
export type JumpKind = 'exit' | 'return' | 'break' | 'continue' | 'discard' | 'stop'

export class Jump {
  readonly kind: JumpKind
  readonly status: number
  /** How many loops a `break` or `continue` has yet to reach. */
  loops: number

  constructor(kind: JumpKind, status: number, loops = 0) {
    this.kind = kind
    this.status = status
    this.loops = loops
  }
}

export function isJump(error: unknown, ...kinds: JumpKind[]): error is Jump {
  return error instanceof Jump && kinds.includes(error.kind)
}

export interface FailureOptions {
  status?: number
  /**
   * The jump to make after printing the message. Without one, a builtin just returns the status.
   */
  jump?: JumpKind
  /** The message is never preceded by a builtin's name. */
  bare?: boolean
  /** Unlike the other errors of expansion, this does not end the shell under `set -e`. */
  arithmetic?: boolean
}

/** An error that real bash reports too. Its message is bytes. */
export class Failure extends Error {
  readonly options: FailureOptions

  constructor(message: Bytes, options: FailureOptions = {}) {
    super(message)
    this.options = options
  }
}

/** A builtin's synopsis follows the message, which may be empty. */
export class UsageError extends Failure {}

/** Either a typing mistake or a real program that is not imitated. */
export class MissingCommand extends Unavailable {
  constructor(name: Bytes) {
    super(`The command ${decode(name)}`)
  }
}

export function refuse(what: Bytes): never {
  throw new Unavailable(decode(what))
}

/** The status of a function or sourced file, whether or not it used `return`. */
export async function returning(running: Promise<number>): Promise<number> {
  try {
    return await running
  } catch (error) {
    if (isJump(error, 'return')) return error.status
    throw error
  }
}
