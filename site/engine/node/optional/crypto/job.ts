// Node's "jobs": one piece of work, done at once, with a callback, or for a promise.
import { services } from '../support.ts'

export interface Work {
  now(): unknown
  /** For slow work: the same, with pauses in which the event loop runs. */
  inSteps?(): Promise<unknown>
}

const modes = { callback: 0, sync: 1, promise: 2 }

/**
 * At most as many jobs run at once as Node has pool threads, since each may need a lot of memory.
 */
const mostAtOnce = 4
const waiting: (() => void)[] = []
let running = 0

function startWaiting(): void {
  while (running < mostAtOnce && waiting.length > 0) {
    running++
    waiting.shift()?.()
  }
}

type Outcome = [error: unknown, result?: unknown]

function attempt(work: Work): Outcome {
  try {
    return [undefined, work.now()]
  } catch (error) {
    return [error]
  }
}

function runLater(work: Work, done: (...outcome: Outcome) => void): void {
  const { loop } = services
  const { inSteps } = work
  if (!inSteps) return void loop.queue(() => done(...attempt(work)))
  const turn = new Promise<void>((start) => waiting.push(() => loop.queue(start)))
  const finish = (...outcome: Outcome): void => {
    running--
    startWaiting()
    loop.queue(() => done(...outcome))
  }
  // With `then` rather than `await`, the callback keeps its caller's async context.
  turn.then(inSteps).then((result) => finish(undefined, result), finish)
  startWaiting()
}

/** `prepare` checks the arguments, and must copy any that it keeps, since the caller may change them. */
export function job<Args extends unknown[]>(prepare: (...args: Args) => Work): object {
  return class Job {
    declare ondone: (...outcome: Outcome) => void
    readonly #mode: number
    readonly #work: Work

    constructor(mode: number, ...args: Args) {
      this.#mode = mode
      this.#work = prepare(...args)
    }

    run(): unknown {
      if (this.#mode === modes.sync) return attempt(this.#work)
      if (this.#mode === modes.callback) {
        return runLater(this.#work, (...outcome) => this.ondone(...outcome))
      }
      return new Promise((resolve, reject) => {
        runLater(this.#work, (cause, result) => (cause ? reject(failure(cause)) : resolve(result)))
      })
    }
  }
}

function failure(cause: unknown): Error {
  const message = 'The operation failed for an operation-specific reason'
  return Reflect.construct(DOMException, [message, { name: 'OperationError', cause }])
}

/** A job's result has a buffer to itself. */
export const asResult = (bytes: Uint8Array): ArrayBufferLike => new Uint8Array(bytes).buffer
