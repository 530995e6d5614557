import type { Limits } from './limits.ts'
import type { Place } from './place.ts'
import { RecipeServer } from './server.ts'
import { Shell } from './shell.ts'

/** A running server and a shell beside it: what a reader has with two terminals open. */
export class Terminals<Where extends Place = Place> implements AsyncDisposable {
  readonly sandbox: Where
  readonly limits: Limits
  server: RecipeServer
  readonly #entry: string
  #shell: Shell | undefined
  #closing: Promise<void> | undefined

  constructor(sandbox: Where, entry: string, limits: Limits) {
    this.sandbox = sandbox
    this.limits = limits
    this.#entry = entry
    this.server = new RecipeServer(sandbox, entry, limits)
  }

  /** Waits for the server to listen, and closes if it does not. Aborting closes at any stage. */
  async ready(signal?: AbortSignal): Promise<this> {
    signal?.addEventListener('abort', () => void this.close(), { once: true })
    try {
      signal?.throwIfAborted()
      await this.server.ready()
      return this
    } catch (error) {
      await this.close()
      throw error
    }
  }

  /** The current shell, or a new one if that has ended. */
  get shell(): Shell {
    this.#assertOpen()
    if (this.#shell?.process.ended !== undefined) void this.endShell()
    this.#shell ??= new Shell(this.sandbox, this.limits)
    return this.#shell
  }

  /** Kills the shell with its command and background jobs. The server goes on. */
  async endShell(): Promise<void> {
    const shell = this.#shell
    this.#shell = undefined
    await shell?.process.kill()
  }

  /** Starts the server again, in the same folder, if it has ended. */
  async revive(): Promise<void> {
    if (this.server.process.ended === undefined) return
    await this.server.process.kill()
    this.#assertOpen()
    this.server = new RecipeServer(this.sandbox, this.#entry, this.limits)
    await this.server.ready()
  }

  close(): Promise<void> {
    // This end is not the server's doing.
    this.server.onTimeline = this.server.onPageTimeline = undefined
    this.#closing ??= Promise.all([this.endShell(), this.server.process.kill()]).then(() =>
      this.sandbox.close(),
    )
    return this.#closing
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  #assertOpen(): void {
    if (this.#closing) throw new Error('The server has been stopped.')
  }
}
