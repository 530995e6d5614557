// A recipe's piece is whatever its usage.ts imports: the files that a reader takes.
import { existsSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { importsOf } from '../core/files/imports.ts'
import { type Files, moveFiles, readWithImports } from './files.ts'

export const usageFile = 'usage.ts'

export interface Piece {
  /** By their paths in the reader's project, which start with the recipe's name. */
  files: Files
  /** The paths among them that the reader's own code imports. */
  entries: string[]
  /** `usage.ts` and any `usage-*.ts`, which stand for the reader's own code. */
  wiring: Files
}

export function isWiring(path: string): boolean {
  return /^usage(-[\w-]+)?\.ts$/.test(path)
}

export function isShared(text: string): boolean {
  return text.startsWith('// Shared: this file is the same')
}

export function pieceIn(folder: string): Piece | undefined {
  if (!existsSync(join(folder, usageFile))) return undefined
  const moved = moveFiles(readWithImports(folder, readdirSync(folder).filter(isWiring)), (path) =>
    isWiring(path) ? path : `${basename(folder)}/${path}`,
  )
  const wiring: Files = new Map([...moved].filter(([path]) => isWiring(path)))
  const files: Files = new Map([...moved].filter(([path]) => !isWiring(path)))
  const imported = new Set([...wiring].flatMap(([path, content]) => importsOf(path, content)))
  return { files, wiring, entries: [...imported].filter((path) => files.has(path)) }
}
