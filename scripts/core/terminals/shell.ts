import type { ProblemKind } from '../blocks/types.ts'
import { shellQuote } from '../text/words.ts'
import { type Limits, overOutput, overTime } from './limits.ts'
import type { Place } from './place.ts'
import type { Program } from './program.ts'

/** How long background jobs must be silent when nothing says how much they will print. */
const quietMs = 700

export type Outcome = { status: number } | { failure: string }

/** One bash that runs commands in turn, as if they were typed. */
export class Shell {
  readonly process: Program
  onOutput: ((text: string) => void) | undefined
  /** The kind of the failure that was last reported. */
  failureKind: ProblemKind = 'slow-command'
  /** Printed after each command, on the same pipe, so it follows all of that command's output. */
  readonly #marker = `\x1e${crypto.getRandomValues(new Uint32Array(4)).join('-')}:`
  readonly #limits: Limits
  #unread = ''
  #output = ''
  #status: number | undefined

  constructor(place: Place, limits: Limits) {
    this.#limits = limits
    this.process = place.startShell({
      outputBytes: limits.outputBytes,
      onOutput: (text) => this.#receive(text),
    })
    this.process.write(`_done() { local s=$?; printf '${this.#marker}%03d' $s; return $s; }\n`)
  }

  async run(command: string): Promise<Outcome> {
    this.#status = undefined
    this.process.write(`eval ${shellQuote(command)} </dev/null; _done\n`)
    await this.process.until(() => this.#status !== undefined, this.#limits.timeMs)
    if (this.#status !== undefined) return { status: this.#status }
    const failure = this.#fail('The command was stopped at')
    await this.process.kill()
    return { failure }
  }

  /** Waits for background jobs to have printed this many lines. Resolves with what went wrong. */
  async untilLines(count: number, ms = this.#limits.timeMs): Promise<string | undefined> {
    const arrived = (): boolean => this.#output.split('\n').length > count
    if (await this.process.until(arrived, ms)) return undefined
    return this.#fail('The documented output did not arrive within')
  }

  async untilQuiet(): Promise<void> {
    const deadline = Date.now() + this.#limits.timeMs
    for (let seen = -1; seen < this.#output.length && Date.now() < deadline; ) {
      seen = this.#output.length
      await this.process.until(() => this.#output.length > seen, quietMs)
    }
  }

  /** What has been printed since the last call. */
  take(): string {
    const output = this.#output
    this.#output = ''
    return output
  }

  #fail(timedOut: string): string {
    const { flooded, ended } = this.process
    this.failureKind = flooded ? 'flood' : ended === undefined ? 'slow-command' : 'shell-ended'
    if (flooded) return `The command was stopped at ${overOutput(this.#limits)}.`
    if (ended !== undefined) return 'The shell ended before the command did.'
    return `${timedOut} ${overTime(this.#limits)}.`
  }

  #receive(text: string): void {
    const printed = (this.#unread + text).replace(
      new RegExp(`${this.#marker}(\\d{3})`),
      (_, status: string) => {
        this.#status = Number(status)
        return ''
      },
    )
    // A chunk may end in the middle of a marker, or between CR and LF.
    const start = printed.lastIndexOf('\x1e')
    const partial =
      start !== -1 && this.#marker.startsWith(printed.slice(start).replace(/(?<=:)\d*$/, ''))
    const splitLineEnd = this.#status === undefined && printed.endsWith('\r')
    const cut = partial ? start : printed.length - Number(splitLineEnd)
    this.#unread = printed.slice(cut)
    this.#output += printed.slice(0, cut)
    if (cut > 0) this.onOutput?.(printed.slice(0, cut))
  }
}
