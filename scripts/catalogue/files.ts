import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import { importsOf, relativeModule, targetOf } from '../core/files/imports.ts'
import { isSource } from '../core/files/source.ts'
import { CookbookError } from '../core/text/errors.ts'
import type { Recipe } from './recipes.ts'

/** Contents by path. Paths use `/` and are relative to the recipe's folder. */
export type Files = Map<string, string | Buffer>

const notForRunning =
  /^(index\.mdx|kit\.yaml|[^/]+\.svg|exercise\/.*|node_modules\/.*)$|\.(test|spec)\.ts$/

export function listFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .sort()
}

/** The files that a recipe runs on, with `server.ts` first. */
export function ownFiles(recipe: Recipe): string[] {
  return listFiles(recipe.folder)
    .filter((path) => !notForRunning.test(path))
    .sort((a, b) => Number(b === 'server.ts') - Number(a === 'server.ts'))
}

/** The files that a page lists and a reader can edit. */
export function sourceFiles(recipe: Recipe): string[] {
  return ownFiles(recipe).filter(isSource)
}

/** The same files under new paths, with the imports between them mended. */
export function moveFiles(files: Files, newPath: (path: string) => string): Files {
  const moved: Files = new Map()
  for (const [path, content] of files) {
    const mend = (quoted: string, specifier: string): string => {
      const target = targetOf(path, specifier)
      if (!files.has(target)) return quoted
      const route = posix.relative(posix.dirname(newPath(path)), newPath(target))
      return quoted.replace(specifier, route.startsWith('../') ? route : `./${route}`)
    }
    if (moved.has(newPath(path))) throw new CookbookError(`Two files would be ${newPath(path)}.`)
    const isModule = path.endsWith('.ts')
    moved.set(newPath(path), isModule ? content.toString().replace(relativeModule, mend) : content)
  }
  return moved
}

export function hashFiles(files: Files): string {
  const hash = createHash('sha256')
  for (const [path, content] of files) {
    hash.update(`${path}\0${Buffer.byteLength(content)}\0`).update(content)
  }
  return hash.digest('hex')
}

/** Reads these files, and the modules that they import, to any depth. */
export function readWithImports(folder: string, start: string[]): Files {
  const files: Files = new Map()
  const paths = new Set(start)
  // A Set's iterator also visits what is added on the way.
  for (const path of paths) {
    const content = readFileSync(join(folder, path))
    files.set(path, content)
    for (const imported of importsOf(path, content)) {
      const amongRecipes = /^(\.\.\/[\w-]+\/)?[^.]/.test(imported)
      if (amongRecipes && existsSync(join(folder, imported))) paths.add(imported)
    }
  }
  return files
}

/** A recipe's own files, and those of other recipes that they import, as `../other/file.ts`. */
export function readRecipeFiles(recipe: Recipe): Files {
  return readWithImports(recipe.folder, ownFiles(recipe))
}
