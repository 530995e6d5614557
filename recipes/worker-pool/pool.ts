// Runs CPU-heavy jobs on other threads. A job is a module's default export:
//   const pool = new WorkerPool(jobUrl)
//   const result = await pool.run(input, { signal })

import { Console } from 'node:console'
import { availableParallelism } from 'node:os'
import type { Writable } from 'node:stream'
import { HttpError } from './http-error.ts'
import { type Job, Thread } from './thread.ts'

export interface PoolOptions {
  /** How many jobs run at once. Default: one for each core. */
  size?: number | undefined
  /** How many more may wait for a thread. Default: 1,000. */
  maxQueue?: number | undefined
  /** Where a crash between jobs is printed. Default: standard error. */
  output?: Writable | undefined
}

const TRY_AGAIN = { headers: { 'Retry-After': '1' } }

export class QueueFullError extends HttpError {
  override readonly name = 'QueueFullError'
  readonly code = 'QUEUE_FULL'
}

export class PoolClosedError extends HttpError {
  override readonly name = 'PoolClosedError'
  readonly code = 'POOL_CLOSED'
}

/** Runs a module's default export on other threads. Make one per process. */
export class WorkerPool<In, Out> {
  readonly #module: URL
  readonly #size: number
  readonly #maxQueue: number
  readonly #printer: Console
  readonly #threads = new Set<Thread<In, Out>>()
  readonly #queue: Job<In, Out>[] = []
  readonly #unsettled = new Set<Promise<Out>>()
  #closed = false

  constructor(module: URL, options: PoolOptions = {}) {
    const { size = availableParallelism(), maxQueue = 1000, output } = options
    if (!Number.isInteger(size) || size < 1) {
      throw new RangeError(`size must be a whole number from 1, not ${size}`)
    }
    if (!(maxQueue >= 0)) {
      throw new RangeError(`maxQueue must be 0 or more, not ${maxQueue}`)
    }
    this.#module = module
    this.#size = size
    this.#maxQueue = maxQueue
    this.#printer = output ? new Console(output) : console
  }

  /** Includes a job whose thread is still being replaced. */
  get running(): number {
    return Math.min(this.#unsettled.size, this.#size)
  }

  get waiting(): number {
    return this.#unsettled.size - this.running
  }

  /** `input` is copied when the job starts, so leave it unchanged. */
  async run(
    input: In,
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<Out> {
    const { signal } = options
    signal?.throwIfAborted()
    if (this.#closed)
      throw new PoolClosedError(503, 'The pool is closed', TRY_AGAIN)
    if (this.#unsettled.size >= this.#size + this.#maxQueue) {
      throw new QueueFullError(503, 'The queue is full', TRY_AGAIN)
    }

    const { promise, resolve, reject } = Promise.withResolvers<Out>()
    const job = { input, resolve, reject }
    const abort = (): void => this.#abort(job, signal?.reason)
    signal?.addEventListener('abort', abort)
    this.#unsettled.add(promise)
    this.#queue.push(job)
    this.#dispatch()
    try {
      return await promise
    } finally {
      this.#unsettled.delete(promise)
      signal?.removeEventListener('abort', abort)
    }
  }

  /** Refuses new jobs, finishes the accepted ones, then stops the threads. */
  async close(): Promise<void> {
    this.#closed = true
    await Promise.allSettled(this.#unsettled)
    await Promise.all([...this.#threads].map((thread) => thread.stop()))
  }

  #dispatch(): void {
    for (let job = this.#queue[0]; job; job = this.#queue[0]) {
      try {
        const thread = this.#freeThread()
        if (!thread) return
        thread.start(job)
      } catch (error) {
        // The input cannot be cloned, or the system has no thread to give.
        job.reject(error)
      }
      this.#queue.shift()
    }
  }

  /** Only a waiting job starts a thread, so crashes cannot cause a loop. */
  #freeThread(): Thread<In, Out> | undefined {
    for (const thread of this.#threads) if (thread.idle) return thread
    if (this.#threads.size >= this.#size) return undefined

    const thread = new Thread<In, Out>(this.#module, {
      onIdle: () => this.#dispatch(),
      onExit: (unstarted, error) => {
        if (error) this.#printer.error('A worker died between jobs:', error)
        this.#threads.delete(thread)
        if (unstarted) this.#queue.unshift(unstarted)
        this.#dispatch()
      },
    })
    this.#threads.add(thread)
    return thread
  }

  // #region abort
  #abort(job: Job<In, Out>, reason: unknown): void {
    job.reject(reason)
    const place = this.#queue.indexOf(job)
    if (place !== -1) this.#queue.splice(place, 1)
    // A busy thread reads no messages, so it cannot be asked to stop.
    for (const thread of this.#threads) if (thread.job === job) thread.stop()
  }
  // #endregion
}
