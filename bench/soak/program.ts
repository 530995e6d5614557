// One entry file of a recipe, running with the probe inside it.
import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { listening } from '../../scripts/core/terminals/server.ts'
import type { Sandbox } from '../../scripts/runner/sandbox.ts'
import { ask } from '../child.ts'
import type { Address } from './calls.ts'
import { patienceMs } from './clients.ts'
import type { Holdings } from './probe.ts'

export interface ProgramOptions {
  /** Default `server.ts`. */
  entry?: string
  /** A second server needs `PORT: '0'`. */
  env?: Record<string, string>
  /** False for one that serves nothing, such as a queue's worker. */
  listens?: boolean
  /** The file in which an HTTPS server leaves its certificate. */
  certificate?: string
  /** The pool's size. Its threads start on demand and then stay. */
  threads?: number
}

export const heapCapMb = 96

const nodeOptions = [
  '--expose-gc',
  // Unused bytecode that V8 throws away later would hide a leak of the same size.
  '--no-flush-bytecode',
  `--max-old-space-size=${heapCapMb}`,
  `--import=${new URL('./probe.ts', import.meta.url)}`,
]

export class Program implements AsyncDisposable {
  readonly entry: string
  readonly options: ProgramOptions
  address: Address = { port: 0 }
  readonly #folder: string
  readonly #child: ChildProcess
  readonly #closed: Promise<number | null>
  #lastErrors = ''

  constructor({ folder, env }: Sandbox, options: ProgramOptions) {
    this.entry = options.entry ?? 'server.ts'
    this.options = options
    this.#folder = folder
    this.#child = fork(join(folder, this.entry), {
      cwd: folder,
      env: { ...env, ...options.env },
      execArgv: nodeOptions,
      silent: true,
    })
    this.#child.stdout?.resume()
    this.#child.stderr?.on('data', (chunk) => {
      this.#lastErrors = (this.#lastErrors + chunk).slice(-2000)
    })
    this.#closed = once(this.#child, 'close').then(([code]) => {
      if (!this.#child.killed) console.error(`${this.entry} ended:\n${this.#lastErrors}`)
      return code
    })
  }

  async ready(): Promise<void> {
    const { listens = true, certificate } = this.options
    if (!listens) return
    this.address = { port: await this.#announcedPort() }
    if (certificate) this.address.ca = readFileSync(join(this.#folder, certificate))
  }

  holdings(): Promise<Holdings> {
    return ask<Holdings>(this.#child, 'report')
  }

  /** Resolves with the exit code, or with null if it had to be killed. */
  async stop(signal: NodeJS.Signals): Promise<number | null> {
    this.#child.kill(signal)
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), patienceMs)
    return this.#closed.finally(() => clearTimeout(timer))
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.stop('SIGKILL')
  }

  /** Other lines may come first. */
  async #announcedPort(): Promise<number> {
    const { promise, resolve, reject } = Promise.withResolvers<number>()
    const giveUp = (): void => reject(new Error(`${this.entry} did not start to listen.`))
    const timer = setTimeout(giveUp, patienceMs)
    void this.#closed.then(giveUp)
    let output = ''
    const onOutput = (chunk: Buffer): void => {
      output += chunk
      const port = listening.exec(output)?.[2]
      if (port) resolve(Number(port))
    }
    this.#child.stdout?.on('data', onOutput)
    return promise.finally(() => {
      clearTimeout(timer)
      this.#child.stdout?.off('data', onOutput)
    })
  }
}
