// For the tools that run another program.
import { type Bytes, decode } from '../../../system/bytes.ts'
import { Channel, NullDevice } from '../../../system/channels.ts'
import { Unavailable } from '../../../system/errors.ts'
import type { Ending, Program, Task } from '../../../system/task.ts'

/** Gives the task to another program, as `exec` does. */
export function exec(task: Task, args: Bytes[]): Promise<number> {
  const program = programFor(task, args[0] ?? '')
  task.args.splice(0, Infinity, ...args)
  return program(task)
}

/** A real machine has these as programs too. The builtins differ from them only in their messages. */
const builtin: Program = async (task) => {
  const [name = '', ...args] = task.args
  const refusal = new Unavailable(`This use of ${name} by another program`)
  if (
    /^--(help|version)$/.test(args[0] ?? '') ||
    (name === 'printf' && /^-v|%q/.test(args[0] ?? ''))
  )
    throw refusal
  let complained = false
  async function write(): Promise<void> {
    complained = true
  }
  task.setDescriptor(2, Object.assign(new Channel(), { write }))
  const code = await exec(task, ['bash', '-c', `${name} "$@"`, name, ...args])
  if (complained) throw refusal
  return code
}

/** echo is xargs's default command, so without options it runs without starting a shell. */
const echo: Program = async (task) => {
  if (/^-([neE]+|-help|-version)$/.test(task.args[1] ?? '')) return builtin(task)
  await task.write(`${task.args.slice(1).join(' ')}\n`)
  return 0
}

function programFor(task: Task, name: Bytes): Program {
  const fallback = /^(printf|test|true|false|kill)$/.test(name) ? builtin : undefined
  const program = task.system.programs.get(name) ?? (name === 'echo' ? echo : fallback)
  if (!program) throw new Unavailable(decode(name))
  return program
}

export interface Child {
  task: Task
  /** Rejects with whatever the program throws. */
  ended: Promise<Ending>
}

export function spawn(parent: Task, args: Bytes[], withInput: boolean): Child {
  const { env, cwd, descriptors } = parent
  if (!withInput) descriptors.set(0, new NullDevice())
  const { promise: ended, resolve, reject } = Promise.withResolvers<Ending>()
  const task = parent.system.start(
    programFor(parent, args[0] ?? ''),
    { args, env, cwd, descriptors },
    reject,
  )
  task.done.then(resolve)
  return { task, ended }
}
