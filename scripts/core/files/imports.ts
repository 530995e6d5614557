// What a file imports.
type Texts = ReadonlyMap<string, { toString(): string }>

export const relativeModule: RegExp = /['"](\.\.?\/[^'"\n]+\.ts)['"]/g
const bareImport = /\b(?:from|import|require)\s*\(?\s*['"]((?:@[\w.-]+\/)?\w[\w.-]*)['"/]/g

/** The path, from the project's folder, of what the file at `path` calls `specifier`. */
export function targetOf(path: string, specifier: string): string {
  const parts = path.split('/').slice(0, -1)
  for (const part of specifier.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop()
    else if (part !== '.') parts.push(part)
  }
  return parts.join('/')
}

/** The modules that a file names, by their paths from the project's folder. */
export function importsOf(path: string, content: { toString(): string }): string[] {
  if (!path.endsWith('.ts')) return []
  const matches = content.toString().matchAll(relativeModule)
  return [...matches].map(([, specifier = '']) => targetOf(path, specifier))
}

/** These files, and those of `files` that they import, to any depth. */
export function withImports<Content extends { toString(): string }>(
  files: ReadonlyMap<string, Content>,
  start: Iterable<string>,
): Map<string, Content> {
  const found = new Map<string, Content>()
  const paths = new Set(start)
  // A Set's iterator also visits what is added on the way.
  for (const path of paths) {
    const content = files.get(path)
    if (content === undefined) continue
    found.set(path, content)
    for (const imported of importsOf(path, content)) paths.add(imported)
  }
  return found
}

/** The packages that these files import. */
export function importedPackages(files: Texts): string[] {
  const code = [...files].filter(([path]) => /\.(ts|m?js)$/.test(path))
  const matches = code.flatMap(([, content]) => [...content.toString().matchAll(bareImport)])
  return [...new Set(matches.map(([, name = '']) => name))]
}
