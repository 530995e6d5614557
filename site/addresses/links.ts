import { loadRecipe, type Recipe } from '../../scripts/catalogue/recipes.ts'
import { type Exercise, loadExercise } from '../../scripts/workshop/exercises.ts'

/** A link to a path of the site, wherever the site is mounted. */
export function link(path: string): string {
  return import.meta.env.BASE_URL + path
}

/** What the page with this route id is about. */
export function subjectOf(id: string): { recipe?: Recipe; exercise?: Exercise } {
  const [, name, isExercise] = /^recipes\/([^/]+)(\/exercise)?$/.exec(id) ?? []
  if (!name) return {}
  return isExercise ? { exercise: loadExercise(name) } : { recipe: loadRecipe(name) }
}

/** A link for text that is read away from the site: whole, if the site's address is known. */
export function publicLink(path: string): string {
  return process.env.COOKBOOK_SITE_URL ? urlOf(path) : link(path)
}

/** A whole URL, at the address that the site is built for. */
export function urlOf(path: string): string {
  return new URL(link(path), import.meta.env.SITE).href
}
