import assert from 'node:assert/strict'
import { test } from 'node:test'
import { outlineOf } from '../../scripts/catalogue/outline.ts'
import { loadRecipe, loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { footnoted, namedButNotShown } from './handout.ts'
import { slidesOf } from './slides.ts'

function section(name, heading) {
  const { pageFile } = loadRecipe(name)
  return [pageFile, outlineOf(pageFile).filter((each) => each.heading === heading)]
}

test('under a heading that names a problem, each slide says which side it is on', () => {
  for (const [name, heading, roles] of [
    ['routing', 'The short version gets the details wrong', ['mistake', 'fix']],
    ['streaming', 'Why not a loop of writes?', ['mistake', 'fix']],
    ['worker-pool', 'A new thread for every request is wasteful', ['fix', 'fix']],
    ['gzip', 'A small body would grow', ['finished']],
    ['websocket', 'The short version', [undefined, undefined, undefined]],
  ]) {
    const slides = slidesOf(...section(name, heading))
    assert.deepEqual(
      slides.map(({ role }) => role),
      roles,
      heading,
    )
  }
})

test('the notes that bring in a fix are on its slide', () => {
  const [mistake, fix] = slidesOf(...section('routing', 'The short version gets the details wrong'))
  assert.match(fix.notes[0], /^This recipe's `Router`/)
  assert.doesNotMatch(mistake.notes.join(), /`Router`/)
})

test('no deck shows naive.ts without marking it', () => {
  for (const { name, pageFile } of loadRecipes()) {
    for (const { parts, role, heading } of slidesOf(pageFile, outlineOf(pageFile))) {
      if (parts.some(({ file }) => file === 'naive.ts')) {
        assert.equal(role, 'mistake', `${name}: ${heading}`)
      }
    }
  }
})

test('a handout numbers the links to what it leaves out, and only those', () => {
  const markdown =
    '[a](#resend-ends-it) [b](#gone) [c](/recipes/two/) [d](/recipes/two/#gone) [e](https://zod.dev/) [f](#gone)'
  const own = [{ heading: '`res.end` ends it', parts: [{ kind: 'prose', markdown }] }]
  const printed = new Map([
    ['recipes/one/', own],
    ['recipes/two/', [{ heading: '', parts: [] }]],
  ])
  const { sections, footnotes } = footnoted('recipes/one/', own, printed)
  assert.deepEqual(footnotes, ['recipes/one/#gone', 'recipes/two/#gone', 'https://zod.dev/'])
  assert.equal(
    sections[0].parts[0].markdown.replace(/\(.*?\)|\\/g, ''),
    '[a] [b] [1] [c] [d] [2] [e] [3] [f] [1]',
  )
})

test('a handout finds the files that its sections name and do not show', () => {
  const chosen = section('request-body', 'A character can be split between chunks')
  const files = ['naive.ts', 'send-split.ts', 'send-large.ts']
  assert.deepEqual(namedButNotShown(...chosen, files), ['send-split.ts'])
})
