import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '#testing/process'
import { loadRecipes } from '../catalogue/recipes.ts'
import { loadTrack, loadTracks, stepAfter } from './tracks.ts'

const track = `title: Mine
description: One sentence.
goals:
  - Push events
steps:
  - recipe: sse
    minutes: "20"
    sections:
      - why-it-works
      - The Short Version
  - exercise: sse
    minutes: 15
  - activity: Break
    minutes: 5
  - recipe: gzip
    minutes: 5
`

function written(t, text, name = 'mine.yaml') {
  const file = join(scratchFolder(t), name)
  writeFileSync(file, text)
  return file
}

test('a file in capitals, with quoted minutes and chosen sections, is read', (t) => {
  const file = written(t, track.replaceAll('\n', '\r\n'), 'MINE.YAML')
  writeFileSync(join(file, '../._MINE.YAML'), '\0\x05')
  process.env.COOKBOOK_TRACKS = join(file, '..')
  t.after(() => delete process.env.COOKBOOK_TRACKS)
  const [mine, ...others] = loadTracks()
  assert.deepEqual([mine.name, mine.minutes, others], ['MINE', 45, []])
  assert.equal(loadTrack(file).name, 'MINE')
  assert.deepEqual(
    mine.steps[0].sections.map(({ heading }) => heading),
    ['', 'Why it works', 'The short version'],
  )
  assert.ok(mine.steps[3].sections.length > 5)
  assert.equal(stepAfter(mine, mine.steps[1].exercise), mine.steps[3])
})

test('a mistake names its own line', (t) => {
  for (const [right, wrong, message] of [
    ['minutes: 15', 'minutes: soon', /:12: step 2: minutes: .*expected number/],
    ['minutes: 15', 'minute: 15', /:12: step 2: Unrecognized key: "minute"/],
    ['    minutes: 15\n', '', /:11: step 2: minutes: /],
    ['recipe: gzip', 'recipe: gzp', /:15: step 4: .*Did you mean "gzip"/],
    ['The Short Version', 'The shot version', /:10: step 1: .*Did you mean "The short version"/],
    ['activity: Break', 'activity: Break: tea', /:13: Nested mappings/],
    ['    minutes: 15', '\tminutes: 15', /:12: Tabs/],
    ['  - Push events', '  - Push events\n  - 7', /:5: goals: .*expected string/],
    ['minutes: 15', 'minutes: 15\n    sections: [a]', /:13: step 2: .*Only a recipe/],
    ['minutes: 15', 'minutes: 15\n    instructions: [a]', /:13: step 2: .*Only an activity/],
  ]) {
    assert.throws(() => loadTrack(written(t, track.replace(right, wrong))), message)
  }
})

test('each track keeps to the reading order, and has code written within fifteen minutes', () => {
  const order = loadRecipes().map(({ name }) => name)
  for (const { name, steps } of loadTracks()) {
    const places = steps.flatMap(({ recipe }) => (recipe ? order.indexOf(recipe.name) : []))
    assert.deepEqual(
      places,
      places.toSorted((a, b) => a - b),
      name,
    )
    assert.ok(steps.find(({ exercise }) => exercise).start < 15, name)
  }
})
