// A simple command: assignments, a name with its arguments, and redirections.
import type { Assignment, Command } from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import type { Call } from '../builtins/call.ts'
import { isBuiltin, runBuiltin } from '../builtins/index.ts'
import { expandExpression, expandWords } from '../expansion/words.ts'
import type { Executable, Tail } from '../interpreter.ts'
import { refuse, returning } from '../jumps.ts'
import { limit } from '../limits.ts'
import type { Shell, ShellFunction } from '../state/shell.ts'
import type { Scope } from '../state/variables.ts'
import { expandElements, expandValue, runAssignment } from './assignments.ts'
import { runInForeground } from './processes.ts'
import { become } from './programs.ts'
import { withRedirections } from './redirect.ts'

export async function runSimple(shell: Shell, node: Command, tail: Tail): Promise<number> {
  const { line } = shell
  // Bash notes a command's line number after its first words, once it cannot be a function
  // definition.
  shell.moveTo((node.prefix[0] ?? node.suffix[0] ?? node).end)
  shell.substituted = undefined
  const lists: Call['lists'] = new Map()
  const words = await expandArguments(shell, node, lists)
  const assignments = node.prefix.filter((item) => item.type === 'Assignment')
  if (words.length === 0) {
    for (const assignment of assignments) await runAssignment(shell, assignment)
    shell.variables.declare('_').values = ['']
    return withRedirections(shell, node.redirects, async () => shell.substituted ?? 0)
  }

  const temporary = await temporaryScope(shell, assignments)
  const start = commandStart(shell, words)
  const [name = '', ...args] = words.slice(start)
  const found = start === 0 && shell.functions.get(name)
  // The redirections are expanded without the assignments.
  const run = (runner: Shell, body: (keep: () => void) => Promise<number>): Promise<number> =>
    withRedirections(runner, node.redirects, (keep) => inScope(runner, temporary, () => body(keep)))
  const program = (runner: Shell): Promise<number> =>
    run(runner, (keep) => {
      keep()
      return become(runner, [name, ...args])
    })

  let status: number
  if (found) status = await run(shell, () => call(shell, found, name, args))
  else if (isBuiltin(name)) {
    status = await run(shell, (keep) => runBuiltin(shell, { name, args, lists, keep }))
  } else if (canTakeOver(shell, node, tail)) status = await program(shell)
  else {
    const started = runInForeground(shell, node, program)
    // A notice about a signal names the line that was read last, not the command's.
    status = await shell.with({ line }, () => started)
  }
  shell.variables.declare('_').values = words.slice(-1)
  return status
}

async function expandArguments(
  shell: Shell,
  node: Command,
  lists: Call['lists'],
): Promise<Bytes[]> {
  let words: Bytes[] = []
  for (const arg of node.name ? [node.name, ...node.args] : []) {
    if (arg.type === 'Word') words = words.concat(await expandWords(shell, [arg]))
    else if (arg.value.type === 'ArrayValue') {
      lists.set(arg.text, await expandElements(shell, arg.value))
      words.push(arg.text)
    } else {
      const subscript = arg.index ? `[${await expandExpression(shell, arg.index.text)}]` : ''
      const value = await expandValue(shell, arg.value)
      words.push(`${arg.name}${subscript}${arg.append ? '+' : ''}=${value}`)
    }
    limit('items', words.length)
  }
  limit(
    'text',
    words.reduce((sum, word) => sum + word.length, 0),
  )
  return words
}

/** Skips any `command` that only serves to pass over functions. */
function commandStart(shell: Shell, words: Bytes[]): number {
  let start = 0
  while (words[start] === 'command' && !shell.functions.has('command')) {
    const next = start + (words[start + 1] === '--' ? 2 : 1)
    if ((words[next] ?? '-').startsWith('-')) break
    start = next
  }
  return start
}

function canTakeOver({ traps }: Shell, { redirects }: Command, tail: Tail): boolean {
  const trapped = [...traps.values()].some(Boolean)
  return !trapped && (tail === 'only' || (tail === 'last' && redirects.length === 0))
}

async function temporaryScope(shell: Shell, assignments: Assignment[]): Promise<Scope> {
  const scope: Scope = Object.assign(new Map(), { temporary: true })
  for (const { name, index, append, value, text } of assignments) {
    if (index || value.type !== 'Word') return refuse(`${text} in front of a command`)
    const expanded = await inScope(shell, scope, () => expandValue(shell, value))
    const before = scope.get(name) ?? shell.variables.find(name)
    if (before?.attributes.includes('r')) await shell.complain(`${name}: readonly variable`)
    else
      scope.set(name, {
        values: [((append && before?.values[0]) || '') + expanded],
        attributes: 'x',
      })
  }
  return scope
}

async function inScope<Result>(
  shell: Shell,
  scope: Scope,
  run: () => Promise<Result>,
): Promise<Result> {
  shell.variables.scopes.unshift(scope)
  try {
    return await run()
  } finally {
    shell.variables.scopes.shift()
  }
}

function call(
  shell: Shell,
  { body, origin, file }: ShellFunction,
  name: Bytes,
  args: Bytes[],
): Promise<number> {
  // A long list of arguments counts as more depth, to bound what a recursion holds on to.
  const depth = shell.depth + 1 + Math.floor(args.length / 10_000)
  const changes = {
    args,
    origin,
    file,
    depth,
    calls: [name, ...shell.calls],
    loops: 0,
    canReturn: true,
  }
  const run = (): Promise<number> =>
    inScope(shell, new Map(), () => shell.interpreter.execute(shell, body as Executable))
  return returning(shell.with(changes, run))
}
