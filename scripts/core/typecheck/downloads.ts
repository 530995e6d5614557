// The declarations that the build gathers, and the editor's TypeScript downloads.

/** Declaration files and `package.json`s, by paths that start with `/node_modules/`. */
export type TypeBundle = Record<string, string>

/** One for each recipe and exercise. URLs are under the site's base. */
export interface TypesManifest {
  worker: string
  /** Of the bundle for the language and Node. */
  node: string
  /** Of each package's bundle. */
  packages: Record<string, string>
  /** The files that it imports from other recipes, which a reader cannot change. */
  borrowed: [path: string, text: string][]
}
