import type { Request, Results, RunResult, State } from '../../../scripts/core/tab/protocol.ts'
import type { RunEvent } from '../../../scripts/core/terminals/run-block.ts'

export type { RunEvent, RunResult, State }

export type Ask = <Type extends Request['type']>(
  request: Request & { type: Type },
  /** Background jobs and the server's log go on after a run's result, until the next run. */
  onEvent?: (event: RunEvent) => void,
) => Promise<Results[Type]>

/** All that a page knows of whatever keeps and runs its code. */
export interface Engine {
  /** Real processes on the reader's machine, or imitated ones in the page. */
  readonly place: 'local' | 'browser'
  /** Resolves once the state has the files. */
  load(): Promise<unknown>
  /** The state that follows from a request is told before its result. */
  ask: Ask
  /** Calls the listener now, and after every change. */
  watch(listener: (state: State) => void): void
}
