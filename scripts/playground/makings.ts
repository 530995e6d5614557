// What the page needs to make the playground a project of its own.
import { nodeRange } from '../catalogue/node-versions.ts'
import { ownManifest, typesFor, versionsOf } from '../catalogue/packages.ts'
import { loadRecipes } from '../catalogue/recipes.ts'
import { kitFiles } from '../eject/kit.ts'
import { projectExtras } from '../eject/project-files.ts'

type Versions = Record<string, string>

export interface Makings {
  kit: [path: string, text: string][]
  /** With every package that the project may import. The page keeps those that it does. */
  manifest: { dependencies: Versions; devDependencies: Versions }
  extras: [path: string, text: string][]
}

export function makings(): Makings {
  const { typescript: _, '@types/node': __, ...dependencies } = ownManifest().dependencies
  const manifest = {
    name: 'my-server',
    private: true,
    type: 'module',
    engines: { node: nodeRange({ node: 24 }) },
    scripts: { start: 'node server.ts', check: 'tsc' },
    dependencies,
    devDependencies: { ...typesFor(Object.keys(dependencies)), ...versionsOf(['typescript']) },
  }
  const kit = [...kitFiles(loadRecipes())].map(([path, content]): [string, string] => [
    path,
    String(content),
  ])
  return { kit, manifest, extras: projectExtras() }
}
