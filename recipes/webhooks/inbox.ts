// Keeps webhooks in an SQLite file, and works through them one at a time:
// new Inbox('inbox.db', async (event, { id, signal }) => { ... })
import { Console } from 'node:console'
import type { Writable } from 'node:stream'
import { inspect } from 'node:util'
import { EventFile, type Receipt, type Row } from './event-file.ts'

export type { Receipt }

/** Does the job. If it throws, or the process dies, it is called again. */
export type Work = (
  event: unknown,
  context: { id: string; attempt: number; signal: AbortSignal },
) => unknown

export interface InboxOptions {
  /** How many events may be waiting. Default: 10,000. */
  maxWaiting?: number
  /** When the signal aborts and the next event starts. Default: 30 s. */
  workMs?: number
  /** How much later an attempt with no end counts as failed. Default: 1 hour. */
  abandonMs?: number
  /** The pause before the second attempt. It then doubles. Default: 60 s. */
  retryMs?: number
  /** After this many, an event stays in the file, undone. Default: 12. */
  maxAttempts?: number
  /** How long the id of a finished event is remembered. Default: 7 days. */
  rememberMs?: number
  /** Where failures are printed. Default: standard error. */
  output?: Writable | undefined
  /** Told of each failure, in place of printing. It must not throw. */
  report?: (error: unknown, id?: string) => void
}

/** Another process may leave an event in the file at any time. */
const MAX_SLEEP_MS = 5000

const defaults = {
  maxWaiting: 10_000,
  workMs: 30_000,
  abandonMs: 3_600_000,
  retryMs: 60_000,
  maxAttempts: 12,
  rememberMs: 7 * 24 * 3_600_000,
}

export class Inbox {
  readonly #file: EventFile
  readonly #work: Work
  readonly #options: Required<Omit<InboxOptions, 'output'>>
  /** The attempts in progress, by id. All but one are past `workMs`. */
  readonly #attempts = new Map<string, Promise<void>>()
  #timer: NodeJS.Timeout | undefined
  #running: Promise<void> | undefined
  #closing: Promise<void> | undefined

  constructor(path: string, work: Work, options: InboxOptions = {}) {
    this.#work = work
    const printer = options.output ? new Console(options.output) : console
    // One line, so that a sender's text in a message cannot forge another.
    const report = (error: unknown, id?: string): void =>
      printer.error(JSON.stringify({ id, error: inspect(error) }))
    this.#options = { ...defaults, report, ...options }
    this.#file = new EventFile(path)
    this.#wake(0) // An earlier run may have left work.
  }

  /** When this returns 'saved', the event is on disk. */
  add(id: string, json: string): Receipt {
    const outcome = this.#file.add(id, json, this.#options.maxWaiting)
    if (outcome === 'saved') this.#wake(0)
    return outcome
  }

  /** Finishes the attempts in progress. The rest waits for the next start. */
  close(): Promise<void> {
    clearTimeout(this.#timer)
    this.#closing ??= Promise.resolve(this.#running)
      .then(() => Promise.all(this.#attempts.values()))
      .then(() => this.#file.close())
    return this.#closing
  }

  #wake(afterMs: number): void {
    if (this.#running || this.#closing) return
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#running = this.#step()
        .catch((error) => {
          this.#options.report(error) // The disk may be full.
          return MAX_SLEEP_MS
        })
        .then((pauseMs) => {
          this.#running = undefined
          this.#wake(Math.min(pauseMs, MAX_SLEEP_MS))
        })
    }, afterMs).unref()
  }

  /** Tries the next event if it is due. Resolves with how long to pause. */
  async #step(): Promise<number> {
    const { rememberMs, workMs, maxAttempts, report } = this.#options
    const now = Date.now()
    this.#file.forget(now - rememberMs)
    const row = this.#file.next()
    if (!row) return MAX_SLEEP_MS
    const { id, attempts, due } = row
    if (due > now) return due - now

    if (this.#attempts.has(id)) {
      this.#file.postpone(id, attempts, this.#claimEnd()) // A late renewal.
    } else if (attempts >= maxAttempts) {
      const error = new Error('The last attempt was interrupted')
      if (this.#file.postpone(id, attempts, null)) report(error, id)
    } else if (this.#file.claim(row, this.#claimEnd())) {
      const attempt = this.#attempt(row)
        .catch((error) => report(error, id))
        .finally(() => {
          this.#attempts.delete(id)
          this.#wake(0) // Its retry may be the next thing due.
        })
      this.#attempts.set(id, attempt)
      // Slow work must not hold up the events behind it.
      await endsWithin(attempt, workMs)
    }
    return 0
  }

  /** A claim runs out unless it is renewed, so a crash frees the event. */
  #claimEnd(): number {
    return Date.now() + 2 * this.#options.workMs
  }

  /** Records how the work ended, even if that was after its signal aborted. */
  async #attempt({ id, json, attempts }: Row): Promise<void> {
    const { workMs, abandonMs, retryMs, maxAttempts, report } = this.#options
    const attempt = attempts + 1
    const controller = new AbortController()
    const { signal } = controller
    const renewal = setInterval(() => {
      if (!signal.aborted) {
        controller.abort(new Error(`Not done in ${workMs} ms`))
        report(signal.reason, id)
      }
      try {
        this.#file.postpone(id, attempt, this.#claimEnd())
      } catch (error) {
        report(error, id)
      }
    }, workMs)
    try {
      const event: unknown = JSON.parse(json, keepDigits)
      const result = this.#work(event, { id, attempt, signal })
      const ended = await endsWithin(result, workMs + abandonMs)
      if (!ended) throw new Error('The work never ended')
    } catch (error) {
      report(error, id)
      const due = Date.now() + retryMs * 2 ** attempts
      this.#file.postpone(id, attempt, attempt < maxAttempts ? due : null)
      return
    } finally {
      clearInterval(renewal)
    }
    this.#file.finish(id)
  }
}

/** False if `work` is still going after `ms`. Rejects if it fails sooner. */
function endsWithin(work: unknown, ms: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined
  return new Promise<boolean>((resolve, reject) => {
    timer = setTimeout(resolve, ms, false)
    Promise.resolve(work).then(() => resolve(true), reject)
  }).finally(() => clearTimeout(timer))
}

/** An integer that a number would round is given as a string of its digits. */
function keepDigits(
  _key: string,
  value: unknown,
  { source = '' }: { source?: string } = {},
): unknown {
  const isRounded = /^-?\d+$/.test(source) && !Number.isSafeInteger(value)
  return isRounded ? source : value
}
