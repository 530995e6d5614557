import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { z } from 'zod'
import { hashFiles, readRecipeFiles } from '../catalogue/files.ts'
import type { Recipe } from '../catalogue/recipes.ts'
import type { Verdict } from '../core/terminals/check-blocks.ts'
import { recipeNode } from '../runner/requirements.ts'
import { readText } from '../support/text.ts'
import { writeAtomically } from '../support/write-atomically.ts'

const entrySchema = z.looseObject({
  status: z.string(),
  content: z.string(),
  node: z.string(),
  curl: z.string(),
})
const reportSchema = z.object({ version: z.literal(1), recipes: z.record(z.string(), entrySchema) })

type Entry = z.infer<typeof entrySchema>

export function reportFile(): string {
  return resolve(process.env.COOKBOOK_REPORT || 'verify-report.json')
}

/** Changes whenever the page, or any file that its servers run on, changes. */
export function contentHash(recipe: Recipe): string {
  return hashFiles(readRecipeFiles(recipe).set('index.mdx', readText(recipe.pageFile)))
}

export function curlVersion(): string {
  return execFileSync('curl', ['-q', '--version'], { encoding: 'utf8' }).split(' ')[1] ?? ''
}

function nodeVersion(): string {
  return execFileSync(recipeNode(), ['--version'], { encoding: 'utf8' }).trim().slice(1)
}

/** Recipes that were not run this time keep their entries. */
export function writeReport(
  file: string,
  results: (Verdict & { name: string; content: string })[],
): void {
  const recipes = readEntries(file)
  const tools = { node: nodeVersion(), curl: curlVersion() }
  for (const { name, ...result } of results) recipes[name] = { ...result, ...tools }
  writeAtomically(file, `${JSON.stringify({ version: 1, recipes }, null, 2)}\n`)
}

/** The tools that found the recipe true as it is now, if any did. */
export function verifiedWith(recipe: Recipe): { node: string; curl: string } | undefined {
  const entry = readEntries(reportFile())[recipe.name]
  return entry?.status === 'passed' && entry.content === contentHash(recipe) ? entry : undefined
}

function readEntries(file: string): Record<string, Entry> {
  try {
    return reportSchema.parse(JSON.parse(readFileSync(file, 'utf8'))).recipes
  } catch {
    // A missing or unreadable report vouches for nothing.
    return {}
  }
}
