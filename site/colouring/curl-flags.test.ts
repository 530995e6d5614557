import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { commandsOf } from '../../scripts/eject/pasting.ts'
import { readPage } from '../../scripts/transcript/parse.ts'
import { loadExercises } from '../../scripts/workshop/exercises.ts'
import { curlFlagsIn, meaningOf } from './curl-flags.ts'

test("only curl's flags are found, wherever it is called", () => {
  const command = `é=$(curl -sN -d '-i' -H -v \\\n -o/dev/null --json -1 a) | grep -c x; cat <(curl -D - b)`
  assert.deepEqual(
    curlFlagsIn(command).map(({ start, end, names }) =>
      [command.slice(start, end), ...names].join(' '),
    ),
    ['-sN -s -N', '-d -d', '-H -H', '-o -o', '--json --json', '-D -D'],
  )
})

test('every curl flag on a page has an explanation', () => {
  const pages = [...loadRecipes(), ...loadExercises()].map(({ pageFile }) => readPage(pageFile))
  const commands = pages.flatMap(({ blocks }) => blocks.flatMap(commandsOf))
  const used = new Set(commands.flatMap(curlFlagsIn).flatMap(({ names }) => names))
  assert.ok(used.has('--json'))
  assert.deepEqual(
    [...used].filter((name) => !meaningOf(name)),
    [],
  )
})
