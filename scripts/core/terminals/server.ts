import type { Problem, ProblemKind } from '../blocks/types.ts'
import { CookbookError } from '../text/errors.ts'
import type { TimelineEvent } from '../timeline/events.ts'
import { tapReader } from '../timeline/tap-reader.ts'
import { type Limits, overOutput, overTime } from './limits.ts'
import type { Place } from './place.ts'
import type { Program } from './program.ts'

export const listening: RegExp = /^Listening on (https?):\/\/localhost:(\d+)\r?\n/m

/** A server that takes no connection in this time is called stuck. */
const stuckAfterMs = 3000
const knockEveryMs = 25

export class StartError extends CookbookError {
  readonly serverLog: string
  readonly #cause: Pick<Problem, 'kind' | 'detail'>

  constructor(
    message: string,
    serverLog: string,
    cause: Pick<Problem, 'kind' | 'detail'> = { kind: 'never-listened' },
  ) {
    super(message)
    this.serverLog = serverLog
    this.#cause = cause
  }

  asProblem(line: number): Problem {
    return { ...this.#cause, line, message: this.message, serverLog: this.serverLog }
  }
}

/** One entry file of a recipe, running in a sandbox. */
export class RecipeServer {
  readonly process: Program
  /** What it has printed since it became ready, or since `clearLog`. */
  log = ''
  onLog: ((text: string) => void) | undefined
  onTimeline: ((event: TimelineEvent) => void) | undefined
  /** The served page has a timeline of its own. */
  onPageTimeline: ((event: TimelineEvent) => void) | undefined
  url = ''
  readonly #sandbox: Place
  readonly #entry: string
  readonly #limits: Limits

  constructor(sandbox: Place, entry: string, limits: Limits) {
    this.#sandbox = sandbox
    this.#entry = entry
    this.#limits = limits
    this.process = sandbox.startServer(entry, {
      outputBytes: limits.outputBytes,
      filter: tapReader((event) => this.#tell(event)),
      onOutput: (text) => {
        this.log += text
        this.onLog?.(sandbox.asDocumented(text))
      },
    })
    void this.process.exited.then((how) => this.#tell({ type: 'exit', how, at: Date.now() }))
  }

  #tell(event: TimelineEvent): void {
    if ('lane' in event && event.lane.port) {
      event.lane.port = Number(this.#sandbox.asDocumented(`:${event.lane.port}`).slice(1))
    }
    this.onTimeline?.(event)
    this.onPageTimeline?.(event)
  }

  async ready(): Promise<void> {
    if (this.#sandbox.isPlain) return this.#untilListening()
    await this.process.until(() => listening.test(this.log), this.#limits.timeMs)
    const [, scheme, port] = listening.exec(this.log) ?? []
    if (Number(port) === this.#sandbox.port) {
      this.url = `${scheme}://localhost:${port}`
      return
    }
    const detail = this.ending() ?? (port ? undefined : await this.#whySilent())
    const reason = port
      ? `listens on port ${port}, not on the one in PORT.`
      : `did not print "Listening on http://localhost:<port>". ${detail}`
    const crashed = this.troubleKind === 'server-ended'
    const kind = port ? 'wrong-port' : crashed ? 'ended-at-start' : 'never-listened'
    const log = this.#sandbox.asDocumented(this.log)
    throw new StartError(`${this.#entry} ${reason}`, log, { kind, detail })
  }

  async #untilListening(): Promise<void> {
    const deadline = Date.now() + this.#limits.timeMs
    while (this.process.ended === undefined && Date.now() < deadline) {
      if ((await this.#sandbox.knock(stuckAfterMs)) !== 'refused') {
        const [, scheme = 'http'] = listening.exec(this.log) ?? []
        this.url = `${scheme}://localhost:${this.#sandbox.port}`
        return
      }
      await this.process.until(() => false, knockEveryMs)
    }
    const detail =
      this.ending() ??
      'Check the number that you give to listen, and look for a loop or an await that never ends.'
    const kind = this.troubleKind === 'server-ended' ? 'ended-at-start' : 'never-listened'
    const log = this.#sandbox.asDocumented(this.log)
    throw new StartError(`${this.#entry} did not listen on port 3000. ${detail}`, log, {
      kind,
      detail,
    })
  }

  async #whySilent(): Promise<string> {
    const cause =
      (await this.#sandbox.knock(stuckAfterMs)) === 'answered'
        ? 'It is listening, so only that line is missing.'
        : 'It is not listening either: look for a loop or an await that never ends, or a missing call of listen.'
    return `It passed ${overTime(this.#limits)}. ${cause}`
  }

  /** Whether its code is running without a pause, so that it cannot even take a connection. */
  async isStuck(): Promise<boolean> {
    return (await this.#sandbox.knock(stuckAfterMs)) === 'silent'
  }

  /** The kind of whatever `ending` or `settle` has just reported. */
  get troubleKind(): ProblemKind {
    const { flooded, ended } = this.process
    return flooded ? 'flood' : ended === undefined ? 'server-stuck' : 'server-ended'
  }

  clearLog(): void {
    this.log = ''
    this.process.resetBudget()
  }

  /** How the server ended, if it has. */
  ending(): string | undefined {
    const { flooded, ended } = this.process
    if (flooded) return `The server was stopped: its log passed ${overOutput(this.#limits)}.`
    if (ended === undefined) return undefined
    return `The server ended with ${/^\d+$/.test(ended) ? `exit code ${ended}` : ended}.`
  }

  /**
   * Waits until the server has dealt with everything sent so far, so that a late log line or a
   * crash counts against the block that caused it. Resolves with what is wrong, if anything is.
   */
  async settle(): Promise<string | undefined> {
    const { timeMs } = this.#limits
    // A connection that sends nothing is closed by the server's event loop, and is no request.
    // The second knock cannot be answered by a process that died while answering the first.
    let answer = await this.#sandbox.knock(timeMs)
    if (answer === 'answered') answer = await this.#sandbox.knock(timeMs)
    if (answer === 'refused') await this.process.until(() => false, timeMs)
    return this.ending() ?? (answer === 'answered' ? undefined : 'The server stopped answering.')
  }
}
