// What a file in scenarios/ holds. Each is named after its recipe and exports a `scenario`.
import { readdirSync } from 'node:fs'
import { basename } from 'node:path'
import type { Call } from './calls.ts'
import type { Client } from './clients.ts'
import type { Program, ProgramOptions } from './program.ts'

export interface Scenario {
  /** What to start, in order. Calls go to the first. Default: `server.ts` alone. */
  programs?: ProgramOptions[]
  /** Runs once they are up, and before their baselines are taken. */
  plan(stage: Stage): Plan | Promise<Plan>
}

export interface Stage {
  /** A scratch copy of the recipe, in which its programs run. */
  folder: string
  /** What they are given, such as `REDIS_URL`. */
  env: Record<string, string>
  client: Client
  /** The nth of the scenario's `programs`. */
  program(index: number): Program
  /** One of the ports in the recipe's front matter, such as `ADMIN_PORT`. */
  port(name: string): number
}

export interface Plan {
  exchanges: Exchange[]
  /** Only for the clients that stall or abort, such as a response that never ends. */
  abandoned?: (Call | Misbehaviour)[]
  limits?: Limit[]
  /** After each phase, rejects if the clients have left the recipe's data wrong. */
  audit?(): Promise<unknown>
  /** A last check, which may end the programs. Resolves with what it saw. */
  finale?(): Promise<string>
}

export interface Exchange {
  /** What the clients that stall or abort send in place of the check. */
  call: Call
  /** Rejects if the answer is wrong, or cut short when it should be whole. */
  check(client: Client): Promise<unknown>
}

/** Holds something open until `until` settles, and then leaves without a goodbye. */
export type Misbehaviour = (until: Promise<unknown>) => Promise<void>

export interface Limit {
  name: string
  /** Goes past the limit. Resolves with how the server refused, or rejects if it did not. */
  exceed(client: Client): Promise<string>
}

const folder = new URL('./scenarios/', import.meta.url)

export function scenarioNames(): string[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.ts'))
    .map((file) => basename(file, '.ts'))
}

export async function loadScenario(name: string): Promise<Scenario> {
  return (await import(new URL(`${name}.ts`, folder).href)).scenario
}
