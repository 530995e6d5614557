import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs, styleText } from 'node:util'
import { loadRecipe } from '../catalogue/recipes.ts'
import { publishingSettings } from '../serving/build.ts'
import { packageRoot } from '../support/paths.ts'
import { runTool, tools } from '../support/run-tool.ts'
import { run as check } from './check.ts'

export const help: string = `cookbook test [NAME…]

Installs what the tests need, then runs the linter, the type checker, the unit tests,
the documented output and the browser tests. It stops at the first stage that fails.

  NAME  only what concerns this recipe: its code, its page, its slides and its exercise`

type Stages = Record<string, () => Promise<number>>

const unitTests = [
  '--test',
  '--test-concurrency=3',
  '--test-timeout=180000',
  '--test-reporter=spec',
]
const playwright = [tools.playwright, 'test', '--project=site', '--project=recipes']

function stagesFor(names: string[]): Stages {
  const isAll = names.length === 0
  const testFiles = isAll
    ? ['{recipes,scripts,bench,e2e,site}/**/*.test.ts']
    : ['e2e/catalogue.test.ts', ...names.map((name) => `recipes/${name}/**/*.test.ts`)]
  // A test of one recipe is in its folder, or has a title that starts with its name.
  const only = isAll ? [] : ['--grep', `[ /](${names.join('|')})(:|/| exercise:)`]
  return {
    'A browser and the other programs that the tests use': () => runTool(['testing/provide.ts']),
    'Lint and types': () => (isAll ? check([]) : checkRecipes(names)),
    'Unit tests': () => runTool([...unitTests, ...testFiles]),
    'The site, the documented output and the browser tests': () =>
      runTool([...playwright, ...only]),
  }
}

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

export async function run(args: string[]): Promise<number> {
  const { positionals } = parseArgs({ args, allowPositionals: true })
  const stages = Object.entries(stagesFor(positionals.map((name) => loadRecipe(name).name)))
  for (const name of publishingSettings) delete process.env[name]
  for (const [index, [title, stage]] of stages.entries()) {
    console.log(styleText('bold', `\n[${index + 1}/${stages.length}] ${title}`))
    const code = await stage()
    if (code !== 0) return code
  }
  return 0
}
