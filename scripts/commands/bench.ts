import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { recipeNames } from '../catalogue/recipes.ts'
import { CookbookError, unknownName } from '../core/text/errors.ts'
import { requirePrograms } from '../runner/requirements.ts'
import { packageRoot } from '../support/paths.ts'
import { runTool } from '../support/run-tool.ts'

export const help: string = `cookbook bench [NAME…] [--rounds N] [--save]
cookbook bench --tooling

Measures recipes beside the usual library and beside bare node:http. It needs wrk.

  --rounds N  interleaved rounds of one second for each side (default 15)
  --save      write bench/results.json and the tables in docs/performance.md
  --tooling   time verify, start and Run instead`

export function run(args: string[]): Promise<number> {
  const { values, positionals: names } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '15' },
      save: { type: 'boolean' },
      tooling: { type: 'boolean' },
    },
  })
  if (values.tooling) return runTool(['bench/tooling.ts'])

  const files = readdirSync(join(packageRoot, 'bench/pieces')).map((file) => basename(file, '.ts'))
  const known = recipeNames().filter((name) => files.includes(name))
  for (const name of names) if (!known.includes(name)) throw unknownName('benchmark', name, known)
  const rounds = Number(values.rounds)
  if (!Number.isInteger(rounds) || rounds < 1 || rounds > 99) {
    throw new CookbookError(`--rounds takes a number from 1 to 99, not "${values.rounds}".`)
  }
  if (values.save && (names.length > 0 || rounds < 9)) {
    throw new CookbookError('--save needs every recipe in one run, and at least 9 rounds.')
  }
  requirePrograms('wrk')
  return runTool(['bench/compare.ts', JSON.stringify({ names, rounds, save: values.save })])
}
