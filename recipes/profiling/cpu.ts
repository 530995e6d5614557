import { type Profiler, Session } from 'node:inspector/promises'

/** Records one CPU profile at a time. It opens no debugging port. */
export class CpuProfiler {
  readonly #maxMs: number
  #running: { session: Session; expiry: NodeJS.Timeout } | undefined
  #recorded: Promise<Profiler.Profile> | undefined

  /** A profile grows as it runs, so recording ends by itself after `maxMs`. */
  constructor(maxMs: number) {
    this.#maxMs = maxMs
  }

  /** Resolves with false if a profile is already running. */
  async start(): Promise<boolean> {
    if (this.#running) return false
    const session = new Session()
    session.connect()
    const expiry = setTimeout(() => this.#finish(), this.#maxMs).unref()
    this.#running = { session, expiry }
    await session.post('Profiler.enable')
    await session.post('Profiler.start')
    return true
  }

  /** Hands over the newest profile, once, even if its time ran out. */
  async stop(): Promise<Profiler.Profile | undefined> {
    this.#finish()
    const recorded = this.#recorded
    this.#recorded = undefined
    return recorded
  }

  #finish(): void {
    if (!this.#running) return
    const { session, expiry } = this.#running
    this.#running = undefined
    clearTimeout(expiry)
    this.#recorded = session
      .post('Profiler.stop')
      .then(({ profile }) => profile)
      .finally(() => session.disconnect())
    this.#recorded.catch(() => {}) // `stop` reports it.
  }
}
