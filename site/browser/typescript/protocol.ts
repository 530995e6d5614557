// What the page and the TypeScript worker say to each other.
import type { Checker } from '../../../scripts/core/typecheck/checker.ts'
import type { TypesManifest } from '../../../scripts/core/typecheck/downloads.ts'

export type Questions = Omit<Checker, 'use'>

export interface Question {
  id: number
  base: string
  manifest: TypesManifest
  files: [path: string, text: string][]
  method: keyof Questions
  args: unknown[]
}

export type Reply = { id: number; answer: unknown } | { id: number; error: string }
