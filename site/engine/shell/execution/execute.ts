// Runs one node of the syntax tree, and resolves with its status.
import type { AndOr, Pipeline } from 'unbash'
import type { Executable, Tail } from '../interpreter.ts'
import { Failure, isJump, Jump, refuse } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'
import { runArithmetic, runArithmeticFor, runCase, runFor, runIf, runWhile } from './compound.ts'
import { runConditional } from './conditional.ts'
import { executeList } from './list.ts'
import { runInForeground, runPiped } from './processes.ts'
import { withRedirections } from './redirect.ts'
import { runSimple } from './simple.ts'
import { runPendingTraps, runTrap } from './traps.ts'

/** The commands that have a status of their own, and so count for `set -e` and `PIPESTATUS`. */
const leaves = ['Command', 'Subshell', 'TestCommand', 'ArithmeticCommand']

export async function execute(shell: Shell, node: Executable, tail?: Tail): Promise<number> {
  await shell.task.breathe()
  shell.attempt.signal.throwIfAborted()
  const { line, substitutions } = shell
  const open = substitutions.length
  try {
    const status = await dispatch(shell, node, tail)
    shell.attempt.signal.throwIfAborted()
    shell.status = status
    const isLeaf = leaves.includes(node.type)
    if (isLeaf) shell.variables.setList('PIPESTATUS', [String(status)])
    await runPendingTraps(shell)
    if (isLeaf) await checkStatus(shell, status)
    return status
  } catch (error) {
    if (error instanceof Failure) return await shell.report(error)
    throw error
  } finally {
    shell.line = line
    for (const fd of substitutions.splice(open)) shell.task.setDescriptor(fd)
  }
}

/** The `ERR` trap and `set -e`. */
async function checkStatus(shell: Shell, status: number): Promise<number> {
  if (status === 0 || shell.testing || shell.refused) return status
  shell.status = status
  if (shell.calls.length === 0 || shell.options.has('E')) await runTrap(shell, 'ERR')
  if (shell.options.has('e')) throw new Jump('exit', status)
  return status
}

function dispatch(shell: Shell, node: Executable, tail: Tail): Promise<number> | number {
  switch (node.type) {
    case 'Command':
      return runSimple(shell, node, tail)
    case 'Pipeline':
      return runPipeline(shell, node)
    case 'AndOr':
      return runAndOr(shell, node, tail)
    case 'Redirected': {
      const inputRedirected = node.redirects.some(({ operator }) => operator[0] === '<')
      const changes = inputRedirected ? { inputRedirected } : {}
      const run = (): Promise<number> =>
        shell.with(changes, () => execute(shell, node.command, tail))
      return withRedirections(shell, node.redirects, run, () => checkStatus(shell, 1))
    }
    case 'BraceGroup':
      return executeList(shell, node.body)
    case 'Subshell':
      if (tail === 'only') return executeList(shell, node.body, tail)
      return runInForeground(shell, node, (child) => executeList(child, node.body, 'only'))
    case 'Function': {
      if (shell.origin.text.startsWith('function ', node.pos)) shell.needsBash('function')
      if (/['"$\\]/.test(node.name.text)) refuse(`The function name ${node.name.text}`)
      const file = shell.file ?? (shell.options.has('c') ? 'environment' : 'main')
      shell.functions.set(node.name.text, { body: node.body, origin: shell.origin, file })
      return 0
    }
    case 'If':
      return runIf(shell, node)
    case 'While':
      return runWhile(shell, node)
    case 'For':
      return runFor(shell, node)
    case 'ArithmeticFor':
      return runArithmeticFor(shell, node)
    case 'Case':
      return runCase(shell, node)
    case 'TestCommand':
      return runConditional(shell, node)
    case 'ArithmeticCommand':
      return runArithmetic(shell, node)
    default:
      return refuse(`bash's ${node.type.toLowerCase()}`)
  }
}

async function runAndOr(shell: Shell, { commands, operators }: AndOr, tail: Tail): Promise<number> {
  let status = 0
  for (const [index, command] of commands.entries()) {
    if (operators[index - 1] === (status ? '&&' : '||')) continue
    if (index === operators.length) return execute(shell, command, tail && 'last')
    status = await shell.with({ testing: true }, () => execute(shell, command))
  }
  return status
}

async function runPipeline(shell: Shell, node: Pipeline): Promise<number> {
  const { commands, prefixes } = node
  // It would have to make up the processor times.
  if (prefixes.some(({ type }) => type === 'Time')) refuse("bash's time")
  const run = async (): Promise<number> => {
    if (commands[1]) return runPiped(shell, node)
    return commands[0] ? execute(shell, commands[0]) : 0
  }
  if (prefixes.length % 2 === 0) return checkStatus(shell, await run())
  // A `set -e` that is only turned on inside a negated command does count there.
  const testing = shell.testing || shell.options.has('e') || shell.traps.has('ERR')
  try {
    return Number(!(await shell.with({ testing }, run)))
  } catch (error) {
    if (!isJump(error, 'break', 'continue')) throw error
    throw new Jump(error.kind, Number(!error.status), error.loops)
  }
}
