import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process'
import { setImmediate } from 'node:timers/promises'
import { type OutputOptions, Program } from '../core/terminals/program.ts'
import { troubleWith } from './requirements.ts'

// The watcher in braces waits on a pipe that only this process holds open. However this
// process ends, SIGKILL included, the pipe closes and the watcher kills the whole group.
const launcher = '{ read -r -u 3; kill -KILL 0; } >/dev/null 2>&1 </dev/null & exec "$@" 2>&1 3<&-'

export interface GroupOptions extends OutputOptions {
  cwd: string
  env: NodeJS.ProcessEnv
  user?: { uid: number; gid: number }
}

type Start = Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'>

function spawnWatched(command: string[], start: Start): ChildProcess {
  return spawn('bash', ['--norc', '-c', launcher, 'bash', ...command], {
    ...start,
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
  })
}

/** Without a watcher. It is killed when this process exits, but not if this one is killed. */
function spawnAlone([program = '', ...args]: string[], start: Start): ChildProcess {
  const child = spawn(program, args, start)
  const kill = (): boolean => child.kill('SIGKILL')
  // Before the scratch folders are removed, which Windows refuses while a process is in them.
  process.prependListener('exit', kill)
  return child.on('exit', () => process.off('exit', kill))
}

/** A real process and all that it starts. */
export class ProcessGroup extends Program {
  readonly #child: ChildProcess
  #killed = false

  constructor(command: string[], { cwd, env, user, ...options }: GroupOptions) {
    super(options)
    this.#child = (troubleWith('bash') ? spawnAlone : spawnWatched)(command, { cwd, env, ...user })
    // A pipe breaks when the program ends, which `ended` reports.
    for (const pipe of this.#child.stdio) pipe?.on('error', () => {})
    for (const output of [this.#child.stdout, this.#child.stderr]) {
      output?.setEncoding('utf8').on('data', (text: string) => this.printed(text))
    }
    const finish = (how: string): Promise<void> => pendingOutput().then(() => this.finished(how))
    this.#child.on('exit', (code, signal) => finish(signal ?? String(code)))
    this.#child.on('error', (error) => finish(error.message))
  }

  write(text: string): void {
    this.#child.stdin?.write(text)
  }

  /** To the first process alone. */
  signal(name: NodeJS.Signals): void {
    this.#child.kill(name)
  }

  async kill(): Promise<void> {
    // Only once: afterwards the group's id may belong to someone else.
    if (!this.#killed && this.#child.pid !== undefined) {
      this.#killed = true
      try {
        process.kill(-this.#child.pid, 'SIGKILL')
      } catch {
        // Already gone, or it leads no group.
        this.#child.kill('SIGKILL')
      }
      this.#child.stdio[3]?.destroy()
    }
    await this.exited
    this.#child.stdout?.destroy()
  }
}

/** Two turns of the event loop include one whole poll, which reads what is already in a pipe. */
export async function pendingOutput(): Promise<void> {
  await setImmediate()
  await setImmediate()
}
