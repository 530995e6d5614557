// Subshells, pipelines and background jobs, each of which is a task of its own.
import type { Pipeline } from 'unbash'
import { type Channel, createPipe, NullDevice } from '../../system/channels.ts'
import type { Task } from '../../system/task.ts'
import type { Executable } from '../interpreter.ts'
import type { Attempt } from '../state/attempt.ts'
import { endingOf, isOver, type Job, longListing, statusOfJob } from '../state/jobs.ts'
import type { Shell } from '../state/shell.ts'
import { describeEnding, statusOf } from '../state/signals.ts'
import { describe } from '../syntax/describe.ts'
import { type Body, live, runPendingTraps, watchSignals } from './traps.ts'

/** Descriptors that differ from the parent's. */
export type Plumbing = [fd: number, channel: Channel][]

/** The shell that each task began as, for a `bash` that takes the task over. */
export const shellOf = new WeakMap<Task, Shell>()

export function fork(
  shell: Shell,
  body: Body,
  plumbing: Plumbing = [],
  attempt = shell.attempt,
): Shell {
  const { system, env, cwd, descriptors, signal } = shell.task
  signal.throwIfAborted()
  attempt.signal.throwIfAborted()
  const options = {
    args: [shell.name],
    env,
    cwd,
    descriptors: new Map([...descriptors, ...plumbing]),
  }
  const task = system.start(
    () => live(child, body),
    options,
    (error) => attempt.fail(error),
  )
  const child = shell.fork(task, attempt)
  attempt.add(task)
  shellOf.set(task, child)
  watchSignals(child)
  return child
}

/** Waits for a process or a pipeline, and says so if a signal ended it. */
async function finish(shell: Shell, job: Job): Promise<number> {
  await waitForAll(shell, job.tasks)
  await announceJobs(shell)
  await announce(shell, job, true)
  return statusOfJob(job)
}

/** Traps wait for a foreground command to end. Only a signal that ends the shell does not. */
export async function waitForAll(shell: Shell, tasks: Task[]): Promise<void> {
  const all = Promise.all(tasks.map((task) => task.done))
  do await runPendingTraps(shell, true)
  while (!(await waitUnlessSignalled(shell, all)))
}

export async function waitUnlessSignalled(
  shell: Shell,
  promise: Promise<unknown>,
): Promise<boolean> {
  const arrived = await shell.interruptible(
    (signal) =>
      new Promise((resolve, reject) => {
        signal.onabort = () => reject(signal.reason)
        promise.then(() => resolve(true))
      }),
  )
  return arrived === true
}

export function runInForeground(shell: Shell, node: Executable, body: Body): Promise<number> {
  const { task } = fork(shell, (child) => child.with({ loops: 0 }, () => body(child)))
  return finish(shell, { tasks: [task], describe: () => [describe(node, shell.origin.text)] })
}

function startJob(shell: Shell, node: Executable, attempt: Attempt, background: boolean): Job {
  const piped =
    node.type === 'Pipeline' && node.commands.length > 1 && node.prefixes[0]?.type !== 'Time'
  const stages = piped ? node.commands : [node]
  let input: Channel | undefined =
    background && !shell.inputRedirected ? new NullDevice() : undefined
  const tasks = stages.map((stage, index) => {
    const operator = piped ? node.operators[index] : undefined
    const pipe = operator && createPipe()
    const plumbing: Plumbing = input ? [[0, input]] : []
    if (pipe) plumbing.push([1, pipe.writer])
    const merged = operator === '|&' ? withErrorsMerged(shell, stage) : stage
    const tail = stage.type === 'AndOr' ? undefined : 'only'
    const child = fork(
      shell,
      (child) => child.interpreter.execute(child, merged, tail),
      plumbing,
      attempt,
    )
    child.inputRedirected ||= index > 0
    if (stage.type !== 'Command') child.loops = 0
    if (piped && stage.type === 'Command') child.jobs.show(shell.jobs)
    if (background) child.traps.set('INT', '').set('QUIT', '')
    input = pipe?.reader
    return child.task
  })
  const { text } = shell.origin
  const pipefail = shell.options.has('pipefail')
  return { tasks, pipefail, describe: () => stages.map((stage) => describe(stage, text)) }
}

/** `a |& b` is `a 2>&1 | b`. */
function withErrorsMerged(shell: Shell, stage: Executable): Executable {
  shell.needsBash('|&')
  const merge = {
    type: 'Redirect',
    operator: '>&',
    descriptor: { value: 2 },
    target: { text: '1' },
  }
  const redirects = [...('redirects' in stage ? stage.redirects : []), merge]
  if (stage.type === 'Command') return { ...stage, args: stage.args, redirects } as Executable
  const command = stage.type === 'Redirected' ? stage.command : stage
  return { ...stage, type: 'Redirected', command, redirects } as Executable
}

export async function runPiped(shell: Shell, node: Pipeline): Promise<number> {
  const job = startJob(shell, node, shell.attempt, false)
  const status = await finish(shell, job)
  const statuses = job.tasks.map(({ ending = 0 }) => String(statusOf(ending)))
  shell.variables.setList('PIPESTATUS', statuses)
  return status
}

export function runInBackground(shell: Shell, node: Executable): number {
  const attempt = shell.attempt.forJob()
  try {
    const job = startJob(shell, node, attempt, true)
    shell.jobs.add(job)
    shell.lastBackground = job.tasks.at(-1)?.pid ?? 0
    return 0
  } catch (error) {
    shell.task.signal.throwIfAborted()
    shell.attempt.signal.throwIfAborted()
    // This also ends the first stages of a pipeline that there was no room for.
    return attempt.fail(error)
  }
}

/** Bash looks for killed jobs when it reads a line, and after it has waited for anything. */
export async function announceJobs(shell: Shell): Promise<void> {
  for (const job of [...shell.jobs.table.values()]) {
    if (!shell.jobs.children.has(job) || !isOver(job) || typeof endingOf(job) !== 'string') continue
    shell.jobs.unlist(job)
    await announce(shell, job, false)
  }
}

async function announce(shell: Shell, job: Job, foreground: boolean): Promise<void> {
  const ending = endingOf(job)
  if (typeof ending !== 'string' || ending === 'SIGINT' || ending === 'SIGPIPE') return
  if (ending !== 'SIGTERM' && !shell.traps.get(ending.slice(3)))
    await shell.complain(longListing(job))
  else if (foreground) await shell.warn(`${describeEnding(ending)}\n`)
}
