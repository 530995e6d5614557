// The server that --start runs. It leads a process group, so that all of it can be ended.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'

const wrapper = /(^|\/)(sh|bash|dash|zsh|env|npm|npx|pnpm|yarn)( |$)/

export class OwnServer {
  /** The end of what it has printed. */
  log = ''
  /** Its exit code or signal, once every process of it has ended. */
  ended: string | undefined = 'not started'
  readonly #command: string
  #child: ChildProcess | undefined

  constructor(command: string) {
    this.#command = command
    process.on('exit', () => this.#kill())
  }

  async restart(): Promise<void> {
    await this.stop()
    const child = spawn(this.#command, {
      shell: true,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    Object.assign(this, { log: '', ended: undefined })
    this.#child = child
    for (const output of [child.stdout, child.stderr]) {
      output.setEncoding('utf8').on('data', (text: string) => {
        this.log = (this.log + text).slice(-2000)
      })
    }
    child.on('close', (code, signal) => {
      // A shell reports its program's death by SIGTERM as 143.
      if (child === this.#child)
        this.ended = signal ?? (code === 143 ? 'SIGTERM' : `exit code ${code}`)
    })
  }

  /** Signals the server itself: a shell might not pass it on, and npm would send a second. */
  terminate(): void {
    const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,comm='], { encoding: 'utf8' })
    const all = [...(stdout ?? '').matchAll(/^ *(\d+) +(\d+) (.*)/gm)]
    let pid = `${this.#child?.pid}`
    for (;;) {
      const isWrapper = wrapper.test(all.find((row) => row[1] === pid)?.[3] ?? '')
      const inner = all.findLast((row) => row[2] === pid)?.[1]
      if (!isWrapper || !inner) break
      pid = inner
    }
    if (this.ended === undefined) process.kill(Number(pid), 'SIGTERM')
  }

  async endWithin(ms: number): Promise<string | undefined> {
    for (const end = Date.now() + ms; this.ended === undefined && Date.now() < end; )
      await sleep(20)
    return this.ended
  }

  async stop(): Promise<void> {
    this.#kill()
    await this.endWithin(2000)
  }

  #kill(): void {
    try {
      if (this.#child?.pid && this.ended === undefined) process.kill(-this.#child.pid, 'SIGKILL')
    } catch {
      // It has ended already.
    }
  }
}
