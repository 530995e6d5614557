import type { ProjectEntry } from '../project.ts'
import type { EngineBuilder } from './builder.ts'

declare global {
  /** Set by integration.ts. Pages are bundled, and so share no module with it. */
  var cookbookEngine: EngineBuilder
}

/** What the engine can do with a recipe or an exercise. A page that asks waits for its build. */
export async function projectEntry(path: string): Promise<ProjectEntry | undefined> {
  return (await cookbookEngine.built()).index[path]
}
