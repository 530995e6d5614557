import type { Function as FunctionNode } from 'unbash'
import { type Bytes, encode } from '../../system/bytes.ts'
import { SystemError } from '../../system/errors.ts'
import type { Task } from '../../system/task.ts'
import type { Interpreter } from '../interpreter.ts'
import { type Failure, Jump, refuse } from '../jumps.ts'
import { limit } from '../limits.ts'
import type { Attempt } from './attempt.ts'
import { Jobs } from './jobs.ts'
import { Variables } from './variables.ts'

/** The text that a syntax tree's positions refer to, and the number of its first line. */
export interface Origin {
  text: Bytes
  line: number
}

export interface ShellFunction {
  body: FunctionNode['body']
  origin: Origin
  file: Bytes
}

const randomSeed = (): number => Math.floor(Math.random() * 2 ** 31)

/** Everything that one shell process knows. */
export class Shell {
  readonly interpreter: Interpreter<Shell>
  task: Task
  attempt: Attempt
  /** `$$`, which a subshell keeps. */
  pid: number
  /** `$0` */
  name: Bytes = 'bash'
  args: Bytes[] = []
  status = 0
  lastBackground = 0
  /** The working folder, by the name that it was entered under. */
  folder: Bytes
  /** The folders of `PATH` in which the system's programs are taken to be. */
  systemPath: Bytes[] = []
  variables = new Variables()
  functions = new Map<Bytes, ShellFunction>()
  /** The letters of `set`, and `pipefail`. */
  options = new Set<Bytes>('hB')
  /** By signal name, `EXIT` or `ERR`. An empty action ignores the signal. */
  traps = new Map<Bytes, Bytes>()
  /** A subshell lists its parent's traps until it sets one. */
  shownTraps: Map<Bytes, Bytes> | undefined
  pendingSignals = new Set<Bytes>()
  /** The trap that is running, and `$?` as it was before. */
  trapped: { name: Bytes; status: number } | undefined
  exiting = false
  jobs = new Jobs()
  started = Date.now()
  seed = randomSeed()
  lastRandom = 0
  isSh = false

  origin: Origin = { text: '', line: 1 }
  line = 0
  /** The file's name that error messages begin with, inside a function or a sourced file. */
  file: Bytes | undefined
  calls: Bytes[] = []
  loops = 0
  depth = 0
  canReturn = false
  /** A status is being tested, so `set -e` lets it pass. */
  testing = false
  /** The next `eval` runs a command that the reader typed, so a refusal stops only that `eval`. */
  awaitsTyped = false
  /** Part of this line was refused, which `set -e` must not turn into the end of the shell. */
  refused = false
  /**
   * Whether standard input is redirected. If so a background job keeps it, in place of /dev/null.
   */
  inputRedirected = false
  /** The status of the last `$( )` in the current command. */
  substituted: number | undefined
  /** The descriptors of `<( )` and `>( )`, which close with their command. */
  substitutions: number[] = []
  /** Cuts short the current `interruptible` wait. */
  interrupt: (() => void) | undefined

  constructor(interpreter: Interpreter<Shell>, task: Task, attempt: Attempt) {
    this.interpreter = interpreter
    this.task = task
    this.attempt = attempt
    this.pid = task.pid
    this.folder = encode(task.cwd)
  }

  get isSubshell(): boolean {
    return this.pid !== this.task.pid
  }

  fork(task: Task, attempt: Attempt): Shell {
    const kept = [...this.traps].filter(
      ([name, action]) => !action || (name === 'ERR' && this.options.has('E')),
    )
    return Object.assign(new Shell(this.interpreter, task, attempt), this, {
      task,
      attempt,
      variables: this.variables.copy(),
      functions: new Map(this.functions),
      options: new Set(this.options),
      traps: new Map(kept),
      shownTraps: this.shownTraps ?? new Map(this.traps),
      pendingSignals: new Set(),
      exiting: false,
      interrupt: undefined,
      jobs: new Jobs(),
      seed: randomSeed(),
      awaitsTyped: false,
      substitutions: [],
    } satisfies Partial<Shell>)
  }

  /** Changes some fields for as long as `run` takes. */
  async with<Result>(changes: Partial<Shell>, run: () => Promise<Result>): Promise<Result> {
    limit('depth', changes.depth ?? 0)
    const before = Object.keys(changes).map((key) => [key, this[key as keyof Shell]])
    Object.assign(this, changes)
    try {
      return await run()
    } finally {
      Object.assign(this, Object.fromEntries(before))
    }
  }

  /** Resolves with undefined if a trapped signal arrives first, or `ms` pass. */
  async interruptible<Result>(
    wait: (signal: AbortSignal) => Promise<Result>,
    ms = Infinity,
  ): Promise<Result | undefined> {
    const controller = new AbortController()
    const interrupt = (): void => controller.abort()
    const timer = ms < 2 ** 31 ? setTimeout(interrupt, ms) : undefined
    const ends = [this.task.signal, this.attempt.signal]
    for (const end of ends) {
      end.throwIfAborted()
      end.addEventListener('abort', interrupt)
    }
    this.interrupt = interrupt
    try {
      return await wait(controller.signal)
    } catch (error) {
      if (error !== controller.signal.reason) throw error
      for (const end of ends) end.throwIfAborted()
      return undefined
    } finally {
      clearTimeout(timer)
      for (const end of ends) end.removeEventListener('abort', interrupt)
    }
  }

  /** Moves `line` to a position in the current text. */
  moveTo(position: number): void {
    const { text, line } = this.origin
    this.line = line + text.slice(0, position).split('\n').length - 1
  }

  /** Writes to descriptor 2, if there is one. */
  async warn(text: Bytes): Promise<void> {
    try {
      await this.task.write(text, 2)
    } catch (error) {
      if (!(error instanceof SystemError)) throw error
    }
  }

  async complain(message: Bytes, within?: Bytes): Promise<void> {
    this.needsBash(`The error "${message}"`)
    const name = this.file ?? this.name
    const place = within && within !== name ? `${name}: ${within}` : name
    await this.warn(`${place}: line ${this.line}: ${message}\n`)
  }

  /** Prints a failure, and resolves with its status unless it goes on to jump. */
  async report({ message, options }: Failure, builtin?: Bytes): Promise<number> {
    const usual = this.options.has('e') && !options.arithmetic ? 'exit' : 'discard'
    const { status = 1, jump = builtin ? undefined : usual, bare } = options
    await this.complain(builtin && !bare ? `${builtin}: ${message}` : message)
    if (jump) throw new Jump(jump, status)
    return status
  }

  /** Debian's sh is dash, which has none of bash's extensions and words its errors differently. */
  needsBash(what: Bytes): void {
    if (this.isSh) refuse(`${what} in sh`)
  }
}
