// The main thread's handle on one worker. The other side is worker.ts.
import { Worker } from 'node:worker_threads'
import { type JobOutcome, unpackError } from './outcome.ts'

const WORKER = new URL('./worker.ts', import.meta.url)

/** tsc renames .ts to .js in imports, but not in a path given to `new URL`. */
function asBuilt(module: URL): URL {
  const compiled = import.meta.url.endsWith('.js')
  return compiled ? new URL(module.href.replace(/\.ts$/, '.js')) : module
}

export interface Job<In, Out> {
  input: In
  resolve(output: Out): void
  reject(error: unknown): void
}

interface ThreadEvents<In, Out> {
  onIdle(): void
  /** `unstarted` was sent to the worker, but is safe to run on another. */
  onExit(unstarted?: Job<In, Out>, strayError?: unknown): void
}

export class Thread<In, Out> {
  job: Job<In, Out> | undefined
  readonly #worker: Worker
  readonly #events: ThreadEvents<In, Out>
  /** Jobs the worker has begun. Shared memory can be read after a crash. */
  readonly #begun = new BigInt64Array(new SharedArrayBuffer(8))
  #answered = 0n
  #stopping = false
  #crash: unknown

  constructor(module: URL, events: ThreadEvents<In, Out>) {
    this.#events = events
    this.#worker = new Worker(asBuilt(WORKER), {
      workerData: { module: asBuilt(module).href, begun: this.#begun },
    })
      .on('message', (reply) => this.#settle(reply))
      .on('messageerror', (value) => this.#settle({ outcome: 'threw', value }))
      .on('error', (error) => {
        this.#stopping = true
        this.#crash = error
      })
      // Every death ends here. process.exit() emits no 'error' first.
      .on('exit', (code) => this.#exited(code))
    // Only a worker with a job keeps the process alive.
    this.#worker.unref()
  }

  get idle(): boolean {
    return !this.job && !this.#stopping
  }

  start(job: Job<In, Out>): void {
    this.#worker.postMessage(job.input)
    this.#worker.ref()
    this.job = job
  }

  async stop(): Promise<void> {
    this.job = undefined
    this.#stopping = true
    await this.#worker.terminate()
  }

  #settle(reply: JobOutcome<Out> | undefined): void {
    const { job } = this
    if (!job) return
    if (reply?.outcome === 'returned') job.resolve(reply.value)
    else if (reply?.outcome === 'failed') job.reject(unpackError(reply.error))
    else if (reply?.outcome === 'threw') job.reject(reply.value)
    // The job's own code can post messages too. They are not replies.
    else return

    this.job = undefined
    this.#answered++
    this.#events.onIdle()
    if (this.idle) this.#worker.unref()
  }

  #exited(code: number): void {
    // A stray timer or promise can kill a worker between two jobs. That is not
    // the next job's fault. A first job gets no retry, which rules out a loop.
    const betweenJobs =
      this.#answered > 0n && Atomics.load(this.#begun, 0) === this.#answered
    if (this.job && !betweenJobs) {
      this.job.reject(this.#crash ?? new Error(`Worker exited with ${code}`))
      this.#events.onExit()
    } else {
      this.#events.onExit(this.job, this.#crash)
    }
  }
}
