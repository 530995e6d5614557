import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import type { BuiltEngine } from './worker.ts'

/** The main thread's side of worker.ts. */
export class EngineBuilder {
  #worker: Worker | undefined
  #built: Promise<BuiltEngine> | undefined
  #previous: Promise<unknown> = Promise.resolve()

  built(): Promise<BuiltEngine> {
    if (!this.#built) {
      // One at a time, since an answer does not say what it answers.
      this.#built = this.#previous.then(() => this.#ask())
      this.#previous = this.#built.catch(() => {})
    }
    return this.#built
  }

  /** For when a recipe has changed. */
  forget(): void {
    this.#built = undefined
  }

  async #ask(): Promise<BuiltEngine> {
    this.#worker ??= new Worker(new URL('worker.ts', import.meta.url))
    const worker = this.#worker
    worker.postMessage('build')
    try {
      const [built] = await once(worker, 'message')
      return built
    } catch (error) {
      // A mistake in a recipe has ended the thread. Once it is mended, a new one takes over.
      this.#worker = undefined
      throw error
    } finally {
      worker.unref()
    }
  }
}
