import { nodeRange } from '../catalogue/node-versions.ts'
import { ownManifest, typesFor, versionsOf } from '../catalogue/packages.ts'
import { loadRecipes } from '../catalogue/recipes.ts'
import type { Makings } from '../core/kit/makings.ts'
import { kitFiles } from '../eject/kit.ts'
import { projectExtras } from '../eject/project-files.ts'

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
