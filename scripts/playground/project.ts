// The reader's own project: one small server to start from, and the kit to import.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Files, readWithImports } from '../catalogue/files.ts'
import { loadRecipes, type Recipe } from '../catalogue/recipes.ts'
import { type ServiceName, services } from '../catalogue/services.ts'
import { rootsAmong, toolsFolder } from '../core/files/disk.ts'
import { importedPackages, withImports } from '../core/files/imports.ts'
import { kitFiles } from '../eject/kit.ts'
import { packageRoot } from '../support/paths.ts'
import type { Project } from '../workspace/project.ts'

const folder = join(packageRoot, 'scripts/playground')

export function playground(): Project {
  const recipes = loadRecipes()
  const pageFile = join(folder, 'index.mdx')
  const shipped: Files = kitFiles(recipes).set('server.ts', readFileSync(join(folder, 'server.ts')))
  for (const [path, content] of readWithImports(join(packageRoot, 'scripts'), ['probe/main.ts'])) {
    shipped.set(toolsFolder + path, content)
  }
  // Any recipe may be its starting point.
  const ports: Recipe['ports'] = Object.assign({}, ...recipes.map((recipe) => recipe.ports))
  const recipe: Recipe = {
    ...(recipes[0] as Recipe),
    name: 'playground',
    folder,
    pageFile,
    page: '/',
    packages: [],
    services: [],
    ports,
  }

  function narrow(all: Files): { recipe: Recipe; files: Files } {
    const files = withImports(all, rootsAmong(all.keys()))
    const [code, packages] = [[...files.values()].join(), importedPackages(files)]
    const isUsed = (name: ServiceName): boolean => packages.includes(services[name].client)
    const needs = {
      services: (Object.keys(services) as ServiceName[]).filter(isUsed),
      ports: Object.fromEntries(Object.entries(ports).filter(([name]) => code.includes(name))),
    }
    return { recipe: { ...recipe, ...needs }, files }
  }

  return { path: 'playground', recipe, pageFile, shipped: () => new Map(shipped), narrow }
}
