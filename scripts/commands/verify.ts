import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { parseArgs, styleText } from 'node:util'
import { loadRecipe, loadRecipes, type Recipe } from '../catalogue/recipes.ts'
import type { Verdict } from '../core/terminals/check-blocks.ts'
import { defaultLimits } from '../core/terminals/limits.ts'
import { CookbookError } from '../core/text/errors.ts'
import { count } from '../core/text/words.ts'
import { requirePrograms } from '../runner/requirements.ts'
import { mapConcurrently } from '../support/concurrency.ts'
import { isCheckout } from '../support/paths.ts'
import { formatAnnotation, formatProblem } from '../verify/format-problem.ts'
import { contentHash, reportFile, writeReport } from '../verify/report.ts'
import { recordPage, verifyPage } from '../verify/verify-page.ts'
import { inCi, typedIn } from './command.ts'

export const help: string = `cookbook verify [NAME…] [--update] [--timeout SECONDS] [--report FILE]

Runs the commands on each recipe's page and compares their output with the page.

  --update           write the real output into the pages; refused in CI
  --timeout SECONDS  the limit for each command and each server's start (default ${defaultLimits.timeMs / 1000})
  --report FILE      where the JSON report goes (default verify-report.json)

Exit code: 0 every page is true, 1 some output differs, 2 something could not be run.`

const labels = {
  passed: styleText('green', 'ok     '),
  differs: styleText('red', 'DIFFERS'),
  broken: styleText('red', 'ERROR  '),
  'not-run': styleText('yellow', 'not run'),
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      update: { type: 'boolean' },
      timeout: { type: 'string' },
      report: { type: 'string' },
    },
  })
  if (values.update && inCi()) {
    throw new CookbookError('--update does not run in CI. Run it locally and read what it writes.')
  }
  if (values.update && !isCheckout && !process.env.COOKBOOK_RECIPES) {
    throw new CookbookError("--update needs a clone of the cookbook's repository.")
  }
  const timeMs = values.timeout === undefined ? defaultLimits.timeMs : Number(values.timeout) * 1000
  if (!(timeMs > 0 && timeMs <= 3_600_000)) {
    throw new CookbookError(`--timeout takes seconds, up to 3600, not "${values.timeout}".`)
  }
  const options = { limits: { ...defaultLimits, timeMs } }
  const named = [...new Set(positionals)].map((name) => loadRecipe(name))
  const recipes = named.length > 0 ? named : loadRecipes()
  if (recipes.length === 0) throw new CookbookError('There are no recipes to verify.')
  requirePrograms('bash', 'curl')

  console.log(`Verifying ${count(recipes.length, 'recipe')} with real servers and curl`)
  // Blocks spend much of their time waiting, so there are more lanes than cores.
  const verdicts = await mapConcurrently(recipes, availableParallelism() * 2, async (recipe) => {
    const updated = values.update && (await recordPage(recipe, options))
    // Before the run, so that an edit made meanwhile is not taken as verified.
    const content = contentHash(recipe)
    const verdict = await verifyPage(recipe, options)
    printVerdict(recipe, verdict, updated ? ', updated: read the change' : '')
    return { name: recipe.name, content, ...verdict }
  })
  writeReport(values.report ? resolve(typedIn(), values.report) : reportFile(), verdicts)

  const total = (status: Verdict['status']): number =>
    verdicts.filter((verdict) => verdict.status === status).length
  const notRun = total('not-run') > 0 ? `, ${total('not-run')} not run` : ''
  console.log(`${total('passed')} passed, ${total('differs') + total('broken')} failed${notRun}`)
  const mustAllRun = inCi() || named.length > 0
  if (total('broken') > 0 || (mustAllRun && total('not-run') > 0)) return 2
  return total('differs') > 0 ? 1 : 0
}

function printVerdict(recipe: Recipe, { status, blocks, problems }: Verdict, note: string): void {
  console.log(`${labels[status]} ${recipe.name} (${count(blocks, 'block')}${note})`)
  for (const problem of problems) {
    if (status === 'not-run') console.log(`        ${problem.message}`)
    else console.log(`\n${formatProblem(recipe.pageFile, problem)}\n`)
    if (process.env.GITHUB_ACTIONS) console.log(formatAnnotation(recipe.pageFile, problem))
  }
}
