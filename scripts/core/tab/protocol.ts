// What a page asks of either engine, and what it hears. The page imports only the types.
import { z } from 'zod'
import type { DiffLine, Problem } from '../blocks/types.ts'
import type { Backup, FileState } from '../files/copy.ts'
import type { RunEvent } from '../terminals/run-block.ts'

/** Counts from 0. */
const block = z.int().min(0)
const path = z.string()

export const requestSchema = z.discriminatedUnion('type', [
  // Gets a fresh server ready for this block.
  z.object({ type: z.literal('start'), block }),
  // Runs a block against a fresh server, or a command against the one that its prompt has.
  z.object({
    type: z.literal('run'),
    block,
    command: z.string().max(65_536).optional(),
    isFresh: z.boolean().optional(),
  }),
  // Lets the served page connect to this block's server. A `start` event says that it may.
  z.object({ type: z.literal('visit'), block }),
  z.object({
    type: z.literal('socket'),
    /** The page numbers its connections. */
    socket: z.int(),
    action: z.enum(['open', 'read', 'write', 'close']),
    bytes: z.string().optional(),
  }),
  z.object({
    type: z.literal('save'),
    path,
    text: z.string(),
    /** The text that the edit started from. */
    base: z.string(),
    overwrite: z.boolean().optional(),
  }),
  z.object({ type: z.literal('restart'), path }),
  z.object({ type: z.literal('add'), path }),
  z.object({ type: z.literal('remove'), path }),
  z.object({ type: z.literal('rename'), path, to: path }),
  z.object({ type: z.literal('replace'), files: z.array(z.tuple([path, z.string()])) }),
  z.object({ type: z.literal('restore'), folder: z.string() }),
  z.object({ type: z.enum(['stop', 'reset', 'backups', 'check', 'hint', 'solution']) }),
])

export type Request = z.infer<typeof requestSchema>
export type SocketRequest = Request & { type: 'socket' }

export interface RunResult {
  problems: Problem[]
  stopped?: boolean
  /** The exit code of a typed command. */
  status?: number
}

/** What became of starting the server that uses a file. */
export interface Restart {
  /** Absent if no server of the page uses the file. */
  entry?: string
  /** Absent if another took its place before it had started. */
  problems?: Problem[]
}

export interface CheckResult {
  /** Empty when the answer is right. */
  problems: Problem[]
  /** Why a pass could not be recorded. */
  warning?: string
}

export interface Solution {
  /** From the learner's `server.ts` to the solution. */
  diff: DiffLine[]
  reasons: string
}

export interface Results {
  start: unknown
  run: RunResult
  /** Comes when the visit is over. */
  visit: RunResult
  /** What was read. */
  socket: string | undefined
  stop: undefined
  /** False when the file had changed elsewhere, and nothing was written. */
  save: boolean
  restart: Restart
  add: undefined
  remove: undefined
  rename: undefined
  /** These two give the folder of the backup, if they made one. */
  reset: string | undefined
  replace: string | undefined
  backups: Backup[]
  restore: undefined
  check: CheckResult & { stopped?: boolean }
  hint: unknown
  solution: Solution
}

export interface State {
  files: FileState[]
  /** The originals that the reader has deleted. */
  deleted: string[]
  hasBackups?: boolean
  /** Where the reader's copy is, or would be. */
  folder: string
  /** The page that the running server has for browsers. */
  pageUrl?: string
  /** The names of the exercises that are done. */
  passed: string[]
  /** The fingerprint of the files with which this page's exercise last passed. */
  passedCode?: string
  /** How many hints of this page's exercise are revealed. */
  hints: number
  /** The track that was chosen in a terminal. */
  track?: string
  /** What could not be read. */
  warnings: string[]
  /** Why what is saved will not outlast the page. */
  notKept?: string
  /** Ways in which this engine differs from the real thing, that touch these files. */
  notes?: string[]
}

export type Message =
  | { state: State }
  | { id: number; event: RunEvent }
  | { id: number; result: unknown }
  | { id: number; error: string }
