import type { Recipe } from '../catalogue/recipes.ts'
import { defaultLimits, type Limits } from '../core/terminals/limits.ts'
import { Terminals } from '../core/terminals/terminals.ts'
import { requirePrograms } from './requirements.ts'
import { Sandbox, type SandboxOptions } from './sandbox.ts'

export interface SessionOptions extends SandboxOptions {
  entry?: string
  limits?: Limits
  /** Aborting closes the session, at any stage. */
  signal?: AbortSignal
}

/** Terminals on this machine, with real processes. */
export class Session extends Terminals<Sandbox> {
  static async start(recipe: Recipe, options: SessionOptions = {}): Promise<Session> {
    requirePrograms('bash', 'curl')
    const { entry = 'server.ts', limits = defaultLimits, signal } = options
    return new Session(await Sandbox.create(recipe, options), entry, limits).ready(signal)
  }
}
