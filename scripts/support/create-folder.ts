import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { CookbookError } from '../core/text/errors.ts'
import { shown } from './paths.ts'

/** Writes files into a folder that is new or empty. Nothing is ever overwritten. */
export function createFolder(folder: string, files: Map<string, string | Buffer>): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new CookbookError(
      `${shown(folder)} already exists and is not empty. Choose another name.`,
    )
  }
  for (const [path, content] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content, { flag: 'wx' })
  }
}
