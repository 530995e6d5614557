import { type Files, readRecipeFiles } from '../catalogue/files.ts'
import type { Recipe } from '../catalogue/recipes.ts'

/** Something that a reader can edit and run: a recipe, the exercise of one, or the playground. */
export interface Project {
  /** Its folder in the workspace, `recipes/NAME`, `exercises/NAME` or `playground`. */
  path: string
  recipe: Recipe
  /** The page whose transcripts it runs. */
  pageFile: string
  /** The files before any edit. */
  shipped(): Files
  /** For a project of the reader's own: the files, services and ports that its code really uses. */
  narrow?(files: Files): { recipe: Recipe; files: Files }
}

export function recipeProject(recipe: Recipe): Project {
  const { name, pageFile } = recipe
  return { path: `recipes/${name}`, recipe, pageFile, shipped: () => readRecipeFiles(recipe) }
}
