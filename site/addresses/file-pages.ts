// The whole files of a recipe or an exercise, each of which has a page of its own.

import { sourceFiles } from '../../scripts/catalogue/files.ts'
import type { Recipe } from '../../scripts/catalogue/recipes.ts'
import { isSource } from '../../scripts/core/files/source.ts'
import type { Exercise } from '../../scripts/workshop/exercises.ts'

export interface FilePage {
  file: string
  /** Under the site's base. */
  path: string
  /** The page that lists it. */
  owner: { title: string; path: string; pageFile: string }
  /** Absent for a file that is shown as it lies beside the owner's MDX. */
  text?: string
}

export function recipeFilePages(recipe: Recipe): FilePage[] {
  const owner = { title: recipe.title, path: `recipes/${recipe.name}/`, pageFile: recipe.pageFile }
  return sourceFiles(recipe).map((file) => filePage(owner, file))
}

/** The answer is not among them, because it is always on show. */
export function exerciseFilePages(exercise: Exercise): FilePage[] {
  const { title, name, pageFile } = exercise
  const owner = { title, path: `recipes/${name}/exercise/`, pageFile }
  return [...exercise.shipped()]
    .filter(([file]) => file !== 'server.ts' && isSource(file))
    .map(([file, content]) => ({ ...filePage(owner, file), text: String(content) }))
}

function filePage(owner: FilePage['owner'], file: string): FilePage {
  // Static hosts hide a folder whose name starts with a dot.
  return { file, owner, path: `${owner.path}files/${file.replace(/(?<=^|\/)\./g, 'dot-')}/` }
}
