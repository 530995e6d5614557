import type { Block, Problem } from '../blocks/types.ts'
import { withCrashSite } from '../terminals/crash-site.ts'
import { runBlock } from '../terminals/run-block.ts'
import { StartError } from '../terminals/server.ts'
import { liveLimits } from './limits.ts'
import { endIfStuck, type OnEvent, runTyped } from './prompt-turn.ts'
import type { RunResult, SocketRequest } from './protocol.ts'
import { type Launch, Servers, type Snapshot } from './servers.ts'
import { stepsNeeded } from './set-up.ts'
import { Visit } from './visit.ts'

/** The runners that hold servers, from the one used longest ago to the latest. */
const busy = new Set<TabRunner>()

/** What one tab does with its servers, one thing at a time. */
export class TabRunner {
  readonly #servers: Servers
  readonly #visit = new Visit()
  /** Aborts the run or check that is under way. */
  #turn: AbortController | undefined
  #idle: ReturnType<typeof setTimeout> | undefined
  #closed = false

  constructor(snapshot: () => Snapshot, page?: string) {
    this.#servers = new Servers(snapshot, page)
  }

  get pageUrl(): string | undefined {
    return this.#servers.pageUrl
  }

  /** Has a fresh server ready for the next run. */
  async warm(entry: string): Promise<void> {
    this.#touch()
    await this.#servers.warm(entry)
  }

  /** Replaces the running server. Resolves with why it did not start, unless it too was replaced. */
  restart(entry: string): Promise<Problem[] | undefined> {
    this.#dropCurrent()
    this.#touch()
    const { session, controller } = this.#servers.replace(entry)
    return session.then(
      () => [],
      (error: unknown) => (controller.signal.aborted ? undefined : startProblems(error)),
    )
  }

  run(block: Block, onEvent: OnEvent): Promise<RunResult> {
    return this.#attempt(block.server, async (signal) => {
      const launch = this.#servers.fresh(block.server)
      Object.assign(launch, { owner: block.line, onEvent, stepsDone: block.steps.length })
      const { problems } = await runBlock(await launch.session, block, { onEvent, signal })
      return { problems: problems.map(withCrashSite) }
    })
  }

  /** Runs a typed command in the shell, and against the server, that its transcript last used. */
  explore(block: Block, command: string, onEvent: OnEvent, isFresh = false): Promise<RunResult> {
    return this.#attempt(block.server, async (signal) => {
      const launch =
        (isFresh ? undefined : this.#serverOf(block)) ?? this.#servers.fresh(block.server)
      const wasUnused = launch.onEvent === undefined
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

  /** Shares a transcript's server with the served page, beside any command that is under way. */
  async visit(block: Block, onEvent: OnEvent): Promise<RunResult> {
    this.#touch()
    const own = this.#serverOf(block)
    if (!own) this.#dropCurrent()
    const launch = own ?? this.#servers.fresh(block.server)
    launch.owner = block.line
    const { signal } = launch.controller
    try {
      const session = await launch.session
      await launch.recovery
      await session.revive()
      signal.throwIfAborted()
      return await this.#visit.begin(session, signal, onEvent)
    } catch (error) {
      return signal.aborted ? { problems: [], stopped: true } : { problems: startProblems(error) }
    }
  }

  useSocket(request: SocketRequest): Promise<string> | undefined {
    return this.#visit.use(request)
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
    this.#servers.dropAll()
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

  /** The running server, if it is up to date and no other transcript has used it. */
  #serverOf(block: Block): Launch | undefined {
    const current = this.#servers.upToDate(block.server)
    return (current?.owner ?? block.line) === block.line ? current : undefined
  }

  #recover(): void {
    const launch = this.#servers.current
    if (launch?.owner === undefined) return
    launch.stepsDone = 0
    launch.recovery = launch.session
      .then(async (session) => {
        await session.endShell()
        await endIfStuck(session, (event) => launch.onEvent?.(event))
      })
      .catch(() => {})
  }

  #dropCurrent(): void {
    this.#turn?.abort()
    this.#turn = undefined
    this.#servers.dropCurrent()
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
