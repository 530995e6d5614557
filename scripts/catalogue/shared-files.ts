// Each recipe has its own copy of the shared files that it imports. This keeps the copies alike.
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { importsOf } from '../core/files/imports.ts'
import { CookbookError } from '../core/text/errors.ts'
import { shown } from '../support/paths.ts'
import { listFiles } from './files.ts'
import { isShared } from './piece.ts'

/** The new text of each file that must change, by its path. A file to remove has none. */
export type Changes = Map<string, string | undefined>

const read = (path: string): string => readFileSync(path, 'utf8')

function modulesIn(folder: string): Map<string, string> {
  const paths = listFiles(folder).filter((path) => path.endsWith('.ts'))
  return new Map(paths.map((path) => [path, read(join(folder, path))]))
}

/** Each shared file's text, by name. Where copies differ, one of them must be among `changed`. */
function sharedTexts(folders: string[], changed: string[]): Map<string, string> {
  const texts = new Map<string, string>()
  const sources = new Map<string, string>()
  const others = folders.flatMap((folder) =>
    [...modulesIn(folder)].filter(([, text]) => isShared(text)).map(([name]) => join(folder, name)),
  )
  const chosen = new Set(changed.map((path) => basename(path)))
  for (const path of [...changed, ...others.filter((other) => !chosen.has(basename(other)))]) {
    const [name, text] = [basename(path), read(path)]
    if (!isShared(text)) throw new CookbookError(`${shown(path)} is not marked as shared.`)
    if (text !== (texts.get(name) ?? text)) {
      const pair = `${shown(path)} and ${shown(sources.get(name) ?? '')}`
      throw new CookbookError(`${pair} differ. Name the one to copy, and only that one.`)
    }
    texts.set(name, text)
    sources.set(name, path)
  }
  return texts
}

/** What gives every recipe the shared files that it imports, alike, and no others. */
export function sharedFileChanges(folders: string[], changed: string[] = []): Changes {
  const shared = sharedTexts(folders, changed)
  const changes: Changes = new Map()
  const used = new Set<string>()
  for (const folder of folders) {
    const present = modulesIn(folder)
    const needed = new Map([...present].filter(([, text]) => !isShared(text)))
    // A Map's iterator also visits what is added on the way.
    for (const [path, text] of needed) {
      for (const name of importsOf(path, text)) {
        const copy = shared.get(name)
        if (copy === undefined || needed.has(name)) continue
        needed.set(name, copy)
        used.add(name)
      }
    }
    for (const name of new Set([...present.keys(), ...needed.keys()])) {
      if (present.get(name) !== needed.get(name)) changes.set(join(folder, name), needed.get(name))
    }
  }
  // The last copy of a file may be new work that nothing imports yet.
  for (const path of changes.keys()) if (!used.has(basename(path))) changes.delete(path)
  return changes
}
