import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { findPackageJSON } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { CookbookError } from '../core/text/errors.ts'

const live = new Set<string>()
process.on('exit', () => {
  for (const folder of live) removeScratch(folder)
})

/** A temporary folder that is gone by the time this process exits. */
export function makeScratch(parent: string = tmpdir()): string {
  const folder = realpathSync(mkdtempSync(join(parent, 'cookbook-')))
  live.add(folder)
  return folder
}

export function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  live.delete(folder)
}

export function writeFiles(folder: string, files: Map<string, string | Uint8Array>): void {
  for (const [path, content] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content)
  }
}

export function packageFolder(name: string): string {
  try {
    return dirname(findPackageJSON(name, import.meta.url) as string)
  } catch {
    throw new CookbookError(`The package "${name}" is not installed. Run "npm install ${name}".`)
  }
}

/** Makes these packages, and no others, importable from below the folder. */
export function linkPackages(folder: string, names: readonly string[]): void {
  for (const name of names) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(packageFolder(name), link, 'junction')
  }
}
