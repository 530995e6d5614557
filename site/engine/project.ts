// A recipe or an exercise, as the build describes it to the page.
import type { Block } from '../../scripts/core/blocks/types.ts'
import type { Manifest, Prepared } from './assets.ts'

export interface ShippedFile {
  /** From the project's folder. */
  path: string
  /** The content, in Base64 if `isBinary`. */
  text: string
  isBinary?: boolean
  prepared?: Prepared
  /** This module and all that it imports, directly or not. */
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
  /** The URL of its `ShippedProject`. There is none if no block can run. */
  url?: string
  /** The URL of its `TypesManifest`, for the editor. */
  typesUrl?: string
  /** For each block, why it cannot run in the browser. */
  obstacles: (string | null)[]
}
