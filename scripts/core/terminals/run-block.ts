import { compare, differs } from '../blocks/compare.ts'
import { SampleLedger } from '../blocks/samples.ts'
import type { Block, Problem, Recording } from '../blocks/types.ts'
import type { TimelineEvent } from '../timeline/events.ts'
import type { Terminals } from './terminals.ts'

/** How long a recording waits for documented lines before it takes them to be outdated. */
const recordingPatienceMs = 5000

export interface TextEvent {
  /** At a prompt, `start` has a new server's first lines, and `note` is the cookbook's own word. */
  type: 'command' | 'output' | 'log' | 'start' | 'note'
  text: string
}

export type RunEvent = TextEvent | { type: 'timeline'; event: TimelineEvent }

export interface RunOptions {
  onEvent?: (event: RunEvent) => void
  /** Wait for silence rather than for the documented output, which may not be written yet. */
  recording?: boolean
  /** Look at the server after each command, and stop at the first that fails or harms it. */
  stepByStep?: boolean
  /** Go on in the shell that is there. */
  keepsShell?: boolean
  /** Once this aborts, no further command is sent. */
  signal?: AbortSignal
}

export interface BlockResult extends Recording {
  problems: Problem[]
}

/** Sends what the session's shell and server print to `onEvent`, with a fresh output budget. */
export function listen(session: Terminals, onEvent: RunOptions['onEvent']): void {
  const { shell, server, sandbox } = session
  shell.take()
  shell.process.resetBudget()
  shell.onOutput = (text) => onEvent?.({ type: 'output', text: sandbox.asDocumented(text) })
  server.clearLog()
  server.onLog = (text) => onEvent?.({ type: 'log', text })
  server.onTimeline = (event) => onEvent?.({ type: 'timeline', event })
}

/** Tells the terminal and the timeline of a command that is about to be sent. */
export function announce(text: string, onEvent: RunOptions['onEvent']): void {
  onEvent?.({ type: 'command', text })
  onEvent?.({ type: 'timeline', event: { type: 'command', text, at: Date.now() } })
}

/** Runs a block's commands in a new shell and compares everything with the page. */
export async function runBlock(
  session: Terminals,
  block: Block,
  options: RunOptions = {},
): Promise<BlockResult> {
  if (!options.keepsShell) await session.endShell()
  await session.revive()
  listen(session, options.onEvent)
  const ledger = new SampleLedger()
  const result: BlockResult = { block, outputs: [], log: '', problems: [] }

  const finished = await runSteps(session, result, ledger, options)
  // After a hang the server may be the cause, and waiting for it would only hang again.
  const trouble = finished ? await serverTrouble(session, result, options) : session.server.ending()
  if (trouble && !result.problems.some(({ kind }) => kind === session.server.troubleKind)) {
    const { troubleKind } = session.server
    const stayed = block.exit !== undefined && troubleKind === 'server-stuck'
    const kind = stayed ? 'server-stayed' : troubleKind
    result.problems.unshift({ kind, line: block.line, message: trouble })
  }

  result.log = session.sandbox.asDocumented(session.server.log)
  if (block.log && finished) {
    const diff = compare(block.log, result.log, ledger)
    const message = "The server's log differs from the page."
    const line = block.log.line - 1
    if (differs(diff))
      result.problems.push({ kind: 'wrong-log', line, message, diff, fillable: true })
  }
  const [first] = result.problems
  if (first) first.serverLog = result.log
  return result
}

/** False when a command had to be stopped, or the rest were left out. */
async function runSteps(
  { shell, server, sandbox }: Terminals,
  { block, outputs, problems }: BlockResult,
  ledger: SampleLedger,
  { onEvent, recording, stepByStep, signal }: RunOptions,
): Promise<boolean> {
  let hasJobs = false
  for (const [index, { command, line, background, expected }] of block.steps.entries()) {
    signal?.throwIfAborted()
    announce(command, onEvent)
    const outcome = await shell.run(command)
    let failure = 'failure' in outcome ? outcome.failure : undefined
    hasJobs ||= background
    if (hasJobs && !failure) {
      if (recording) await shell.untilLines(expected.lines.length, recordingPatienceMs)
      if (recording || problems.length > 0) await shell.untilQuiet()
      else failure = await shell.untilLines(expected.lines.length)
    }

    const output = sandbox.asDocumented(shell.take())
    outputs.push(output)
    const diff = compare(expected, output, ledger)
    if (failure) {
      const fillable = 'status' in outcome
      const isStuck = stepByStep && shell.failureKind === 'slow-command' && (await server.isStuck())
      const kind = isStuck ? 'server-stuck' : shell.failureKind
      problems.push({ kind, line, command, diff, message: failure, fillable })
      return false
    }
    if (differs(diff)) {
      const message = 'The output differs from the page.'
      problems.push({ kind: 'wrong-output', line, command, diff, message, fillable: true })
    }
    const status = 'status' in outcome ? outcome.status : 0
    if (status !== 0 && block.steps[index + 1]?.command.trim() !== 'echo $?') {
      const message = `The command exited with ${status}, and no "echo $?" follows to show that.`
      problems.push({ kind: 'failed-command', detail: String(status), line, command, message })
    }
    if (!stepByStep) continue
    const harm = block.exit === undefined && (await server.settle())
    if (harm) problems.unshift({ kind: server.troubleKind, line, command, message: harm })
    if (problems.length > 0) return false
  }
  return true
}

async function serverTrouble(
  { server, limits }: Terminals,
  { block, problems }: BlockResult,
  { recording }: RunOptions,
): Promise<string | undefined> {
  // Once a block has failed, what it waits for may never come: give it a moment, not the limit.
  const patience = recording || problems.length > 0 ? 1000 : limits.timeMs
  if (block.exit !== undefined) {
    await server.process.until(() => false, recording ? limits.timeMs : patience)
    if (server.process.ended === block.exit) return undefined
    return `${server.ending() ?? 'The server kept running.'} The page says exit="${block.exit}".`
  }
  if (block.log) {
    const { length } = block.log.lines
    const arrived = (): boolean => server.log.split('\n').length > length
    await server.process.until(arrived, recording ? recordingPatienceMs : patience)
    if (recording) await server.process.until(() => false, patience)
  }
  return server.settle()
}
