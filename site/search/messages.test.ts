import assert from 'node:assert/strict'
import { dirname } from 'node:path'
import { test } from 'node:test'
import { demoRecipe, pageWith } from '#testing/cookbook'
import { loadRecipe, loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { messagesOf } from './messages.ts'
import { sectionsOf } from './sections.ts'

const body = `~~~console
$ curl localhost:3000/only-typed
Hi
~~~

## It's cut

You see \`socket hang up (again)\`, or "only in prose".

~~~console
$ curl localhost:3000
Error: it broke
~~~`

function listing(t, message) {
  const page = pageWith(body, `order: 1\nmessages: ['${message}']`)
  const tests = { 'a.test.ts': 'assert.match(text, /socket hang up \\(again\\)/)' }
  return messagesOf(loadRecipe('demo', dirname(demoRecipe(t, page, '', tests).folder)))
}

test('a message links to the section that prints it or quotes it', (t) => {
  assert.equal(listing(t, 'it broke')[0].anchor, 'its-cut')
  assert.equal(listing(t, 'socket hang up (again)')[0].anchor, 'its-cut')
})

test('a message that nothing has checked is an error', (t) => {
  for (const message of ['only in prose', 'only-typed', 'It broke']) {
    assert.throws(() => listing(t, message), /is in neither the page's checked output nor a test/)
  }
})

/** Whether the code is the right cure takes a reader to judge. This much does not. */
function lacking({ listings }, message) {
  const last = listings.findLastIndex(({ language }) => language === 'console')
  if (last === -1) return 'has nothing to run'
  const isCure = ({ language, file }) => language !== 'console' && file && file !== 'naive.ts'
  if (!listings.slice(0, last).some(isCure)) return 'shows no cure before its last transcript'
  const { file, text } = listings[last]
  const step = text.split(/^\$ /m).at(-1)
  // A script may show the mistake first, and then the cure.
  const endsInIt = (step.startsWith('node ') ? step.split('\n').at(-1) : step).includes(message)
  return file === 'naive.ts' || endsInIt ? 'ends with the mistake, not the cure' : undefined
}

test("every message leads to a section that shows its cure's code and then runs it", () => {
  const faults = loadRecipes().flatMap((recipe) => {
    const sections = sectionsOf(recipe.pageFile)
    return messagesOf(recipe).flatMap(({ text, anchor }) => {
      const section = sections.find((section) => section.anchor === anchor)
      const fault = lacking(section, text)
      return fault ? [`"${text}": ${recipe.name}/#${anchor} ${fault}`] : []
    })
  })
  assert.deepEqual(faults, [])
})
