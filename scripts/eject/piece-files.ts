import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Files } from '../catalogue/files.ts'
import { typesFor, versionsOf } from '../catalogue/packages.ts'
import type { Piece } from '../catalogue/piece.ts'
import type { Recipe } from '../catalogue/recipes.ts'
import { importedPackages } from '../core/files/imports.ts'
import { packageRoot } from '../support/paths.ts'

export function licence(): string {
  return readFileSync(join(packageRoot, 'LICENSE'), 'utf8')
}

/** What lands in the reader's project. */
export function pieceFiles({ name }: Recipe, { files }: Piece): Files {
  return new Map(files).set(`${name}/LICENSE`, licence())
}

/** The packages to install, as `name@version`, held to the major version that is tested. */
export function packagesToInstall(files: Files): { running: string[]; types: string[] } {
  const names = importedPackages(files)
  const running = Object.entries(versionsOf(names)).map(
    ([name, range]) => `${name}@${/0\.\d+|\d+/.exec(range)?.[0]}`,
  )
  return { running, types: Object.keys(typesFor(names)) }
}

/** The piece as an item of a shadcn registry, which needs no React and no components.json. */
export function registryItem(recipe: Recipe, piece: Piece): object {
  const { running, types } = packagesToInstall(new Map([...piece.files, ...piece.wiring]))
  return {
    $schema: 'https://ui.shadcn.com/schema/registry-item.json',
    name: recipe.name,
    type: 'registry:item',
    title: recipe.title,
    description: recipe.description,
    dependencies: running,
    devDependencies: types,
    files: [...pieceFiles(recipe, piece)].map(([path, content]) => ({
      path,
      type: 'registry:file',
      target: `~/${path}`,
      content: content.toString(),
    })),
  }
}
