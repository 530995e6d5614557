// What the page and a kernel say to each other. The page trusts none of what it hears.
import type { Manifest, Prepared } from '../assets.ts'

/** The value of HOME. The recipe's folder is inside it. */
export const home = '/cookbook'

export interface Setup {
  folder: string
  /** By their paths from `folder`. */
  files: Map<string, string | Uint8Array>
  env: Record<string, string>
  manifest: Manifest
  prepared: Map<string, Prepared>
  process: Blob
  core: Blob
}

export interface StartProgram {
  type: 'start'
  id: number
  command: string[]
  /** It is a server, which gets the timeline's tap. */
  isTapped: boolean
}

export type FromPage =
  | { type: 'setup'; setup: Setup }
  | StartProgram
  | { type: 'input'; id: number; text: string }
  /** The page has dealt with the last output, and can take more. */
  | { type: 'more'; id: number }
  | { type: 'kill'; id: number }
  | { type: 'knock'; id: number; port: number }
  | { type: 'connect'; port: number; line: MessagePort }
  | { type: 'asset'; name: string; content: Blob | string }

export type ToPage =
  | { type: 'output'; id: number; text: string }
  | { type: 'ended'; id: number; how: string }
  | { type: 'knocked'; id: number; answered: boolean }
  | { type: 'load'; name: string }
