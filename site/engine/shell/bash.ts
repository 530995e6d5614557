// The program `bash`, which is also `sh`.
import { type Bytes, encode } from '../system/bytes.ts'
import { SystemError, Unavailable } from '../system/errors.ts'
import type { Program, Task } from '../system/task.ts'
import { isBuiltin } from './builtins/index.ts'
import { applyOptions } from './builtins/set.ts'
import { execute } from './execution/execute.ts'
import { readAll } from './execution/input.ts'
import { shellOf } from './execution/processes.ts'
import { linesFrom, linesOf, runScript } from './execution/script.ts'
import { live, watchSignals } from './execution/traps.ts'
import { evaluate } from './expansion/arithmetic.ts'
import { expandPart } from './expansion/parts.ts'
import type { Interpreter } from './interpreter.ts'
import { Failure, refuse } from './jumps.ts'
import { Attempt, type Tell } from './state/attempt.ts'
import { importEnvironment } from './state/environment.ts'
import { Shell } from './state/shell.ts'

const interpreter: Interpreter<Shell> = {
  execute,
  runText: (shell, text, options) => runScript(shell, linesOf(text), options),
  expandPart,
  evaluate,
  isBuiltin,
}

export const bash: Program = (task) => {
  // A nested bash shares its parent's `Attempt`, so a refusal in it stops the whole typed command.
  const parent = shellOf.get(task)
  if (parent) return start(task, parent.attempt, false, parent)
  // Shells set `_` for what they run. So this is a script under `xargs` or the like, and throwing
  // is how its failure gets back to the shell above, whatever has become of descriptor 2.
  if (task.env.has('_') && task.args.slice(1).some((arg) => !arg.startsWith('-'))) {
    return new Promise((resolve, reject) =>
      start(task, new Attempt(reject), false).then(resolve, reject),
    )
  }
  return start(task, new Attempt(tellOnScreen(task)), true)
}

function tellOnScreen(task: Task): Tell {
  const screen = task.descriptors.get(2)?.hold()
  task.done.then(() => screen?.release())
  return (error) => {
    const message = error instanceof Unavailable ? error.message : `internal error: ${error}`
    // If the screen's pipe has closed, only the exit status reports the failure.
    screen?.write(encode(`bash: ${message}\n`), task.signal).catch(() => {})
  }
}

async function start(
  task: Task,
  attempt: Attempt,
  typed: boolean,
  parent?: Shell,
): Promise<number> {
  const shell = new Shell(interpreter, task, attempt)
  const [name = 'bash', ...args] = task.args
  shell.name = name
  shell.isSh = /(^|\/)sh$/.test(name)
  importEnvironment(shell)
  if (parent) shell.systemPath = parent.systemPath
  for (const [signal, action] of parent?.traps ?? []) if (!action) shell.traps.set(signal, '')
  watchSignals(shell)
  const depth = (parent?.depth ?? 0) + 1
  try {
    return await live(shell, () => shell.with({ depth }, () => run(shell, args, typed)))
  } catch (error) {
    task.signal.throwIfAborted()
    return attempt.fail(error)
  }
}

async function run(shell: Shell, args: Bytes[], typed: boolean): Promise<number> {
  const operands = takeOptions(shell, args)
  const [first, ...rest] = operands
  shell.args = rest
  if (shell.options.has('c')) {
    if (first === undefined) return fail(shell, '-c: option requires an argument', 2)
    shell.name = rest.shift() ?? shell.name
    return runScript(shell, linesOf(first), { label: '-c', typed, tail: 'last' })
  }
  if (first === undefined || shell.options.has('s')) {
    shell.options.add('s')
    shell.args = operands
    return runScript(shell, linesFrom(shell), { typed })
  }
  let text: Bytes
  try {
    const file = shell.task.open(first)
    shell.file = shell.name = first
    text = await readAll(shell, file)
  } catch (error) {
    if (!(error instanceof SystemError)) throw error
    return fail(shell, `${first}: ${error.message}`, error.code === 'ENOENT' ? 127 : 126)
  }
  return runScript(shell, linesOf(text), { typed })
}

function takeOptions(shell: Shell, args: Bytes[]): Bytes[] {
  while (/^--no(rc|profile)$/.test(args[0] ?? '')) args.shift()
  try {
    return applyOptions(shell, args, 'cs') ?? []
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    return refuse([shell.name, ...args.filter((arg) => arg.startsWith('-'))].join(' '))
  }
}

async function fail(shell: Shell, message: Bytes, status: number): Promise<number> {
  shell.needsBash(`The error "${message}"`)
  await shell.warn(`${shell.name}: ${message}\n`)
  return status
}
