// A recipe or an exercise, as the build describes it to the page.
import type { Block } from '../../scripts/core/blocks/types.ts'
import type { Manifest, Prepared } from './assets.ts'

export interface ShippedFile {
  /** From the project's folder. */
  path: string
  /** Or its bytes in Base64, if it is not text. */
  text: string
  isBinary?: boolean
  prepared?: Prepared
  /** The modules that run with it, itself among them. */
  behind?: string[]
}

export interface ShippedProject {
  name: string
  files: ShippedFile[]
  /** The documented ports, by variable. */
  ports: Record<string, number>
  blocks: Block[]
  /** See `Place`. */
  isPlain?: boolean
  exercise?: { checks: Block[]; solution: string; reasons: string; hints: number }
  manifest: Manifest
}

/** What the pages are built with, by `recipes/NAME` or `exercises/NAME`. */
export type ProjectIndex = Record<string, ProjectEntry>

export interface ProjectEntry {
  /** Of its `ShippedProject`. There is none if no block can run. */
  url?: string
  /** Of its `TypesManifest`, for the editor. */
  typesUrl?: string
  /** For each block, why it cannot run in the browser. */
  obstacles: (string | null)[]
}
