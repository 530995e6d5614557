import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { oldestNode } from '../catalogue/node-versions.ts'
import { packagesToInstall } from '../catalogue/packages.ts'
import { loadRecipe } from '../catalogue/recipes.ts'
import { CookbookError } from '../core/text/errors.ts'
import { count, shellQuote } from '../core/text/words.ts'
import { projectFiles } from '../eject/project-files.ts'
import { createFolder } from '../support/create-folder.ts'
import { commandLine } from '../support/text.ts'
import { recipeProject } from '../workspace/project.ts'
import { Workspace } from '../workspace/workspace.ts'
import { typedIn } from './command.ts'

export const help: string = `cookbook eject NAME DIR [--edited]

Writes a recipe out as a project of its own. DIR must be new or empty.

  --edited  take your edited files from the workspace, rather than the originals`

export function run(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { edited: { type: 'boolean' } },
  })
  const [name, folder] = positionals
  if (!name || !folder || positionals.length > 2) {
    throw new CookbookError(`Name a recipe and a new folder: ${commandLine('eject', 'NAME DIR')}`)
  }
  const recipe = loadRecipe(name)
  const project = recipeProject(recipe)
  const workspace = new Workspace()
  if (values.edited && !workspace.has(project)) {
    throw new CookbookError(`${workspace.root} has no edits of ${name}. Leave out --edited.`)
  }
  const files = projectFiles(recipe, values.edited ? workspace.files(project) : project.shipped())
  createFolder(resolve(typedIn(), folder), files)

  console.log(
    `Wrote ${count(files.size, 'file')}. To run them, with Node ${oldestNode(recipe)} or later:\n`,
  )
  const install = packagesToInstall(recipe, files).length > 0 ? '  npm install\n' : ''
  console.log(`  cd ${shellQuote(folder)}\n${install}  node server.ts`)
  if (!values.edited && workspace.has(project)) {
    console.log('\nThese are the originals. For your edited files, add --edited.')
  }
  return 0
}
