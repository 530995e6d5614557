type Versions = Record<string, string>

/** What the page needs to make the playground a project of its own. */
export interface Makings {
  kit: [path: string, text: string][]
  /** With every package that the project may import. The page keeps those that it does. */
  manifest: { dependencies: Versions; devDependencies: Versions }
  extras: [path: string, text: string][]
}
