import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { loadRecipe } from '../catalogue/recipes.ts'
import { packageRoot } from '../support/paths.ts'
import { runTool, tools } from '../support/run-tool.ts'
import { quickUnitTests, runUnitTests } from '../support/test-suites.ts'
import { run as check } from './check.ts'
import { runStages } from './stages.ts'

export const help: string = `cookbook test [NAME…]

Installs what the tests need, then runs the linter, the type checker, the recipes' tests, every
documented block and the site's main flows. It stops at the first stage that fails.
"sweep" has the slow checks.

  NAME  all that concerns this recipe, slow checks too: its code, its page, its slides and its exercise`

async function checkRecipes(names: string[]): Promise<number> {
  const folders = names.map((name) => `recipes/${name}`)
  const settings = join(packageRoot, '.cache/tsconfig.json')
  const include = folders.map((folder) => `../${folder}/**/*.ts`)
  mkdirSync(join(packageRoot, '.cache'), { recursive: true })
  writeFileSync(settings, JSON.stringify({ extends: '../tsconfig.json', include }))
  return (
    (await runTool([tools.biome, 'check', '--error-on-warnings', ...folders])) ||
    (await runTool([tools.tsc, '--project', settings, '--noEmit']))
  )
}

export function run(args: string[]): Promise<number> {
  const { positionals } = parseArgs({ args, allowPositionals: true })
  const names = positionals.map((name) => loadRecipe(name).name)
  const isAll = names.length === 0
  const ownTests = ['e2e/catalogue.test.ts', ...names.map((name) => `recipes/${name}/**/*.test.ts`)]
  // A test of one recipe is in its folder, or has a title that starts with its name.
  const ownSweeps = ['--project=sweep', '--grep', `[ /](${names.join('|')})(:|/| exercise:)`]
  return runStages({
    'A browser and the other programs that the tests use': () => runTool(['testing/provide.ts']),
    'Lint and types': () => (isAll ? check([]) : checkRecipes(names)),
    'Unit tests': () => runUnitTests(isAll ? quickUnitTests : ownTests),
    'The documented output and the site': () =>
      runTool([tools.playwright, 'test', '--project=quick', ...(isAll ? [] : ownSweeps)]),
  })
}
