import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseArgs, styleText } from 'node:util'
import { z } from 'zod'
import { words } from '../catalogue/front-matter.ts'
import { parseYaml } from '../catalogue/yaml.ts'
import { CookbookError } from '../core/text/errors.ts'
import { mapConcurrently } from '../support/concurrency.ts'
import { shown } from '../support/paths.ts'
import { readText } from '../support/text.ts'
import { answerFiles, type Exercise, findExercise, loadExercises } from '../workshop/exercises.ts'
import { mutantsOf } from '../workshop/mutants.ts'
import { findProblems } from '../workshop/tutor.ts'

export const help: string = `cookbook mutate [NAME…] [--only TEXT]

Makes small mistakes, one at a time, in the part of each solution that a learner writes, and lists
the mutants that the check accepts. Strengthen check.mdx for each, or if it is a right answer too,
say why in mutants.yaml beside it.

  --only TEXT  try only the mutants whose description has this text

Exit code: 0 if every mutant that passes is explained, and every explanation is needed.`

const explanations = z.array(z.strictObject({ why: words, mutants: z.array(words).min(1) }))

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { only: { type: 'string', default: '' } },
  })
  let faults = 0
  for (const exercise of positionals.length > 0 ? positionals.map(findExercise) : loadExercises()) {
    faults += await mutate(exercise, values.only)
  }
  return faults > 0 ? 1 : 0
}

/** Resolves with the number of things to mend. */
async function mutate(exercise: Exercise, only: string): Promise<number> {
  const files = answerFiles(exercise.recipe, 'solution')
  const passes = async (code: string): Promise<boolean> =>
    (await findProblems(exercise, new Map(files).set('server.ts', code))).length === 0
  const solution = String(files.get('server.ts'))
  // Otherwise every mutant would seem to be caught.
  if (!(await passes(solution))) throw new CookbookError(`${exercise.name}: the solution fails.`)

  const mutants = mutantsOf(solution, String(exercise.shipped().get('server.ts'))).filter(
    ({ name }) => name.includes(only),
  )
  const verdicts = await mapConcurrently(mutants, 3, ({ code }) => passes(code))
  const passing = mutants.filter((_, index) => verdicts[index])

  const file = join(dirname(exercise.checkFile), 'mutants.yaml')
  const explained = existsSync(file) ? parseYaml(readText(file), explanations, file) : []
  const right = explained.flatMap(({ mutants }) => mutants).filter((name) => name.includes(only))
  const wrong = passing.filter(({ name }) => !right.includes(name))
  const stale = right.filter((name) => !passing.some((mutant) => mutant.name === name))

  console.log(`${exercise.name}: ${passing.length} of ${mutants.length} mutants pass`)
  for (const mutant of passing) {
    const mark = wrong.includes(mutant) ? styleText('red', 'WRONG?') : styleText('dim', 'right ')
    console.log(`  ${mark} line ${mutant.line}: ${mutant.name}`)
  }
  for (const name of stale) console.log(`  Not needed in ${shown(file)}: ${name}`)
  return wrong.length + stale.length
}
