import { StartError } from '../terminals/server.ts'
import type { Terminals } from '../terminals/terminals.ts'
import type { OnEvent } from './prompt-turn.ts'

/** The reader's files as they are at one moment. */
export interface Snapshot {
  /** The same for the same files. */
  content: string
  open(entry: string, signal: AbortSignal): Promise<Terminals>
}

export interface Launch {
  entry: string
  content: string
  session: Promise<Terminals>
  controller: AbortController
  /** The transcript whose terminal has used it, by its line. */
  owner?: number
  onEvent?: OnEvent
  /** How many of that transcript's steps its shell has run. */
  stepsDone: number
  /** Whatever must be over before the next command. */
  recovery?: Promise<unknown>
}

/** One tab's servers: the one that the reader talks to, and a fresh one waiting for the next Run. */
export class Servers {
  current: Launch | undefined
  pageUrl: string | undefined
  readonly #snapshot: () => Snapshot
  readonly #page: string | undefined
  #spare: Launch | undefined

  /** `page` is the path of a page that the server has for browsers, if they can reach it. */
  constructor(snapshot: () => Snapshot, page?: string) {
    this.#snapshot = snapshot
    this.#page = page
  }

  /** Has a fresh server ready for the next run. */
  async warm(entry: string): Promise<void> {
    if (this.#page && !this.current) this.replace('server.ts')
    if (!this.#unused(entry)) await this.#ensureSpare(entry).session.catch(() => {})
  }

  /** The current server, if it runs this entry file with the files as they are now. */
  upToDate(entry: string): Launch | undefined {
    const { current } = this
    const fits = current?.entry === entry && current.content === this.#snapshot().content
    return fits ? current : undefined
  }

  /** Makes one that nobody has used the current one. */
  fresh(entry: string): Launch {
    return this.#unused(entry) ?? this.replace(entry)
  }

  replace(entry: string): Launch {
    const launch = this.#ensureSpare(entry)
    this.dropCurrent()
    this.current = launch
    this.#spare = undefined
    const page = this.#page
    const announce = ({ server }: Terminals): void => {
      if (page && this.current === launch) this.pageUrl = server.url + page
    }
    launch.session.then(announce, () => {})
    return launch
  }

  dropCurrent(): void {
    this.current?.controller.abort()
    this.current = this.pageUrl = undefined
  }

  dropAll(): void {
    this.dropCurrent()
    this.#spare?.controller.abort()
    this.#spare = undefined
  }

  /** One that a browser can reach may have been used without a command. */
  #unused(entry: string): Launch | undefined {
    return this.#page || this.current?.owner !== undefined ? undefined : this.upToDate(entry)
  }

  #ensureSpare(entry: string): Launch {
    const { content, open } = this.#snapshot()
    if (this.#spare?.entry === entry && this.#spare.content === content) return this.#spare
    this.#spare?.controller.abort()
    const controller = new AbortController()
    const session = open(entry, controller.signal)
    const launch = { entry, content, session, controller, stepsDone: 0 }
    // Whoever uses the server hears of a failure. One that is not the code's may pass, as a failed
    // download does, so that server is not kept for the next try.
    session.catch((error: unknown) => {
      if (!(error instanceof StartError)) launch.content = ''
    })
    this.#spare = launch
    return launch
  }
}
