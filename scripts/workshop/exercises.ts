import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { type Files, listFiles, moveFiles, readWithImports } from '../catalogue/files.ts'
import { parseFrontMatter, words } from '../catalogue/front-matter.ts'
import { loadRecipe, loadRecipes, type Recipe, recipeNames } from '../catalogue/recipes.ts'
import { unknownName } from '../core/text/errors.ts'
import { nameFrom } from '../core/text/words.ts'
import { recipesFolder } from '../support/paths.ts'
import { readText } from '../support/text.ts'
import type { Project } from '../workspace/project.ts'

const exerciseSchema = z.strictObject({
  title: words,
  description: words,
  minutes: z.int().min(10).max(20),
  /** From a nudge to nearly the answer. */
  hints: z.array(words).min(2),
  /** Why the solution is right, and the tempting answer is not. */
  reasons: words,
  /** Packages that the exercise needs beyond its recipe's. */
  packages: z.array(words).default([]),
})

/** `other` is a right answer that is written differently from the solution. */
const answers = ['starter', 'solution', 'other', 'wrong'] as const
export type Answer = (typeof answers)[number]

export interface Exercise extends Project, z.infer<typeof exerciseSchema> {
  name: string
  /** Transcripts that the check runs and the task does not print. */
  checkFile: string
}

function exerciseNames(): string[] {
  return recipeNames().filter((name) => existsSync(join(recipesFolder(), name, 'exercise')))
}

export function exerciseOf(recipe: Recipe): Exercise | undefined {
  const folder = join(recipe.folder, 'exercise')
  if (!existsSync(folder)) return undefined
  const pageFile = join(folder, 'index.mdx')
  const data = parseFrontMatter(readText(pageFile), exerciseSchema, pageFile)
  const packages = [...new Set([...recipe.packages, ...data.packages])]
  return {
    ...data,
    name: recipe.name,
    path: `exercises/${recipe.name}`,
    recipe: { ...recipe, packages, page: undefined },
    pageFile,
    checkFile: join(folder, 'check.mdx'),
    shipped: () => answerFiles(recipe, 'starter'),
  }
}

export function loadExercise(name: string): Exercise {
  if (!exerciseNames().includes(name)) throw unknownName('exercise', name, exerciseNames())
  return exerciseOf(loadRecipe(name)) as Exercise
}

/** By its name or its title, in any case and with any punctuation. */
export function findExercise(typed: string): Exercise {
  const names = new Map(
    loadExercises().flatMap((exercise) =>
      [exercise.name, nameFrom(exercise.title)].map((name) => [name, exercise] as const),
    ),
  )
  const exercise = names.get(nameFrom(typed))
  if (!exercise) throw unknownName('exercise', typed, [...names.keys()])
  return exercise
}

/** Every exercise, in reading order. */
export function loadExercises(): Exercise[] {
  return loadRecipes().flatMap((recipe) => exerciseOf(recipe) ?? [])
}

/** One flat folder: the answer as `server.ts`, beside the recipe's pieces that it may import. */
export function answerFiles(recipe: Recipe, answer: Answer): Files {
  const own = listFiles(join(recipe.folder, 'exercise')).filter(
    (path) => !path.endsWith('.mdx') && path !== 'mutants.yaml',
  )
  const start = [`${answer}.ts`, ...own].map((path) => `exercise/${path}`)
  const files = readWithImports(recipe.folder, start)
  for (const other of answers) if (other !== answer) files.delete(`exercise/${other}.ts`)
  return moveFiles(files, (path) =>
    path === start[0] ? 'server.ts' : path.replace(/^exercise\//, ''),
  )
}
