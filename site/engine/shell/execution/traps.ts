// How a shell process takes signals, and how it ends.
import type { Bytes } from '../../system/bytes.ts'
import { Failure, Jump } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'

/** What a shell or subshell does with its life. It resolves with the status. */
export type Body = (shell: Shell) => Promise<number>

const harmless = /^(CHLD|CONT|URG|WINCH|QUIT)$/

export function watchSignals(shell: Shell): void {
  shell.task.onSignal = (signal) => {
    const name = signal.slice(3)
    const action = shell.traps.get(name)
    if (action === '' || (!action && harmless.test(name))) return true
    // A signal with no trap ends the shell, but the EXIT trap comes first.
    if (!action && !shell.traps.get('EXIT')) return false
    shell.pendingSignals.add(name)
    shell.interrupt?.()
    return true
  }
}

export async function runPendingTraps(shell: Shell, onlyFatal = false): Promise<void> {
  for (const name of shell.pendingSignals) {
    const trapped = shell.traps.has(name)
    if (trapped && onlyFatal) continue
    shell.pendingSignals.delete(name)
    if (trapped) await runTrap(shell, name)
    else {
      await runExitTrap(shell, shell.status)
      shell.task.end(`SIG${name}`)
      shell.task.signal.throwIfAborted()
    }
  }
}

export async function runTrap(shell: Shell, name: Bytes): Promise<void> {
  const action = shell.traps.get(name)
  if (!action || (name === 'ERR' && shell.trapped?.name === name)) return
  const { status, depth, line } = shell
  const statuses = shell.variables.find('PIPESTATUS')?.values ?? []
  const label = { EXIT: 'exit trap', ERR: 'error trap' }[name] ?? 'trap'
  await shell.with({ status, depth: depth + 1, trapped: { name, status } }, () =>
    shell.interpreter.runText(shell, action, { label, firstLine: name === 'ERR' ? line : 1 }),
  )
  shell.variables.setList('PIPESTATUS', statuses)
}

/** Resolves with the status to end with, which the trap can change with `exit`. */
async function runExitTrap(shell: Shell, status: number): Promise<number> {
  if (shell.exiting) return status
  Object.assign(shell, { status, exiting: true })
  return statusAfter(shell, () => runTrap(shell, 'EXIT').then(() => status))
}

async function statusAfter(shell: Shell, body: Body): Promise<number> {
  try {
    return await body(shell)
  } catch (error) {
    if (error instanceof Failure) return statusAfter(shell, () => shell.report(error))
    if (error instanceof Jump) return error.status
    throw error
  }
}

/** The whole life of a shell or subshell. */
export async function live(shell: Shell, body: Body): Promise<number> {
  return runExitTrap(shell, await statusAfter(shell, body))
}
