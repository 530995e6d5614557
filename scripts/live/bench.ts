import { withCrashSite } from '../runner/crash-site.ts'
import { runBlock } from '../runner/run-block.ts'
import { StartError } from '../runner/server.ts'
import type { Terminals } from '../runner/terminals.ts'
import type { Block, Problem } from '../transcript/types.ts'
import { liveLimits } from './limits.ts'
import { endIfStuck, type OnEvent, runTyped } from './prompt-turn.ts'
import type { RunResult } from './protocol.ts'
import { stepsNeeded } from './set-up.ts'

/** The reader's files as they are at one moment. */
export interface Snapshot {
  /** The same for the same files. */
  content: string
  open(entry: string, signal: AbortSignal): Promise<Terminals>
}

interface Launch {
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

/** The benches that hold servers, from the one used longest ago to the latest. */
const busy = new Set<Bench>()

/** One tab's servers: the one that the reader talks to, and a fresh one waiting for the next Run. */
export class Bench {
  pageUrl: string | undefined
  readonly #snapshot: () => Snapshot
  readonly #page: string | undefined
  #current: Launch | undefined
  #spare: Launch | undefined
  /** Aborts the run or check that is under way. */
  #turn: AbortController | undefined
  #idle: ReturnType<typeof setTimeout> | undefined
  #closed = false

  /** `page` is the path of a page that the server has for browsers, if they can reach it. */
  constructor(snapshot: () => Snapshot, page?: string) {
    this.#snapshot = snapshot
    this.#page = page
  }

  /** Has a fresh server ready for the next run. */
  async warm(entry: string): Promise<void> {
    if (this.#page && !this.#current) this.#promote('server.ts')
    if (!this.#isUnused(entry)) await this.#ensureSpare(entry).session.catch(() => {})
  }

  /** Replaces the running server. Resolves with why it did not start, unless it too was replaced. */
  restart(entry: string): Promise<Problem[] | undefined> {
    this.#dropCurrent()
    const { session, controller } = this.#promote(entry)
    return session.then(
      () => [],
      (error: unknown) => (controller.signal.aborted ? undefined : startProblems(error)),
    )
  }

  run(block: Block, onEvent: OnEvent): Promise<RunResult> {
    return this.#attempt(block.server, async (signal) => {
      const launch = this.#fresh(block.server)
      Object.assign(launch, { owner: block.line, onEvent, stepsDone: block.steps.length })
      const { problems } = await runBlock(await launch.session, block, { onEvent, signal })
      return { problems: problems.map(withCrashSite) }
    })
  }

  /** Runs a typed command in the shell, and against the server, that its transcript last used. */
  explore(block: Block, command: string, onEvent: OnEvent, isFresh = false): Promise<RunResult> {
    return this.#attempt(block.server, async (signal) => {
      const current = this.#current
      const isOwn = this.#isUpToDate(block.server) && (current?.owner ?? block.line) === block.line
      const launch = current && isOwn && !isFresh ? current : this.#fresh(block.server)
      const wasUnused = launch.owner === undefined
      Object.assign(launch, { owner: block.line, onEvent })
      const session = await launch.session
      await launch.recovery
      const isNew = wasUnused || session.server.process.ended !== undefined
      await session.revive()
      signal.throwIfAborted()
      if (isNew) onEvent({ type: 'start', text: session.sandbox.asDocumented(session.server.log) })

      const steps = block.steps.slice(0, stepsNeeded(command, block.steps))
      if (steps.length > launch.stepsDone) {
        onEvent({ type: 'note', text: 'Your command needs what these earlier ones make.' })
        const rest = {
          line: block.line,
          server: block.server,
          indent: '',
          steps: steps.slice(launch.stepsDone),
        }
        await runBlock(session, rest, { onEvent, signal, keepsShell: true })
        launch.stepsDone = steps.length
      }
      return runTyped(session, command, onEvent)
    })
  }

  /** Does work that starts servers of its own, in place of the running one. */
  exclusively<Result extends RunResult>(
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | RunResult> {
    this.#dropCurrent()
    return this.#attempt('server.ts', work)
  }

  /** Ends the command and its background jobs. The server goes on, unless it is stuck. */
  stop(): void {
    this.#turn?.abort()
    this.#turn = undefined
    this.#recover()
  }

  /** Gives up the servers. The next request starts new ones. */
  rest(): void {
    this.#dropCurrent()
    this.#spare?.controller.abort()
    this.#spare = undefined
    clearTimeout(this.#idle)
    busy.delete(this)
  }

  close(): void {
    this.#closed = true
    this.rest()
  }

  async #attempt<Result extends RunResult>(
    entry: string,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | RunResult> {
    if (this.#turn) this.stop()
    this.#touch()
    const turn = new AbortController()
    this.#turn = turn
    const stopped = new Promise<RunResult>((resolve) => {
      turn.signal.onabort = () => resolve({ problems: [], stopped: true })
    })
    try {
      const result = await Promise.race([stopped, work(turn.signal)])
      const hung = ['slow-command', 'server-stuck']
      if (result.problems.some(({ kind }) => hung.includes(kind))) this.#recover()
      return result
    } catch (error) {
      return { problems: startProblems(error) }
    } finally {
      if (this.#turn === turn) {
        this.#turn = undefined
        // Only now, so that a server that is starting does not slow the run.
        this.warm(entry).catch(() => {})
      }
    }
  }

  #recover(): void {
    const launch = this.#current
    if (launch?.owner === undefined) return
    launch.stepsDone = 0
    launch.recovery = launch.session
      .then(async (session) => {
        await session.endShell()
        await endIfStuck(session, (event) => launch.onEvent?.(event))
      })
      .catch(() => {})
  }

  #isUpToDate(entry: string): boolean {
    return this.#current?.entry === entry && this.#current.content === this.#snapshot().content
  }

  /** One that a browser can reach may have been used without a command. */
  #isUnused(entry: string): boolean {
    return !this.#page && this.#current?.owner === undefined && this.#isUpToDate(entry)
  }

  #fresh(entry: string): Launch {
    return this.#current && this.#isUnused(entry) ? this.#current : this.#promote(entry)
  }

  #ensureSpare(entry: string): Launch {
    this.#touch()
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
    return this.#spare
  }

  #promote(entry: string): Launch {
    const launch = this.#ensureSpare(entry)
    this.#current?.controller.abort()
    this.#current = launch
    this.#spare = undefined
    this.pageUrl = undefined
    const page = this.#page
    const announce = ({ server }: Terminals): void => {
      if (page && this.#current === launch) this.pageUrl = server.url + page
    }
    launch.session.then(announce, () => {})
    return launch
  }

  #dropCurrent(): void {
    this.#turn?.abort()
    this.#current?.controller.abort()
    this.#turn = this.#current = this.pageUrl = undefined
  }

  #touch(): void {
    if (this.#closed) throw new Error('The page has closed.')
    busy.delete(this)
    busy.add(this)
    if (busy.size > liveLimits.busyTabs) busy.values().next().value?.rest()
    clearTimeout(this.#idle)
    this.#idle = setTimeout(() => this.rest(), liveLimits.idleMs)
    this.#idle.unref?.()
  }
}

function startProblems(error: unknown): Problem[] {
  if (!(error instanceof StartError)) throw error
  return [withCrashSite(error.asProblem(0))]
}
