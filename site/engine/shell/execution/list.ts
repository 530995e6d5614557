// Commands that are separated by `;`, `&` or newlines.
import type { Statement } from 'unbash'
import type { Tail } from '../interpreter.ts'
import type { Shell } from '../state/shell.ts'
import { runInBackground } from './processes.ts'

export async function executeList(
  shell: Shell,
  { commands }: { commands: readonly Statement[] },
  tail?: Tail,
): Promise<number> {
  let status = 0
  for (const statement of commands) {
    const { command, background } = statement
    const rest = statement === commands.at(-1) ? tail && (commands[1] ? 'last' : tail) : undefined
    status = background
      ? runInBackground(shell, command)
      : await shell.interpreter.execute(shell, command, rest)
    shell.status = status
  }
  return status
}
