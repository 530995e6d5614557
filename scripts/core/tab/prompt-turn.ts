// A command that a reader has typed, and what to do about a server that it finds stuck.
import { withCrashSite } from '../terminals/crash-site.ts'
import { announce, listen, type RunEvent } from '../terminals/run-block.ts'
import type { Terminals } from '../terminals/terminals.ts'
import type { RunResult } from './protocol.ts'

export type OnEvent = (event: RunEvent) => void

/** How long a command may take before the server is asked whether it can still answer. */
const suspectAfterMs = 1000
const stuck = 'The server answers nobody, because its code is running without a pause'

export async function runTyped(
  session: Terminals,
  command: string,
  onEvent: OnEvent,
): Promise<RunResult> {
  listen(session, onEvent)
  announce(command, onEvent)
  const { server, shell, sandbox } = session
  let isOver = false
  const timer = setTimeout(async () => {
    if (!(await server.isStuck()) || isOver) return
    onEvent({ type: 'note', text: `${stuck}. If that is a loop that never ends, press Stop.` })
  }, suspectAfterMs)
  const outcome = await shell.run(command)
  const trouble = 'failure' in outcome ? outcome.failure : await server.settle()
  isOver = true
  clearTimeout(timer)
  const serverLog = sandbox.asDocumented(server.log)
  const kind = 'failure' in outcome ? shell.failureKind : server.troubleKind
  const problems = trouble ? [withCrashSite({ kind, line: 0, message: trouble, serverLog })] : []
  return { problems, ...outcome }
}

/** Such a server would hang every later command, and keep a core busy while the tab is open. */
export async function endIfStuck({ server }: Terminals, onEvent: OnEvent): Promise<void> {
  if (!(await server.isStuck())) return
  await server.process.kill()
  const text = `${stuck}: look for a loop that never ends. It has been stopped, and the next command starts it again.`
  onEvent({ type: 'note', text })
}
