import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { cookbook, writeTree } from '#testing/cookbook'
import { scratchFolder } from '#testing/process'
import { listFiles } from './files.ts'

const shared = (code) => `// Shared: this file is the same in every recipe that has it.\n${code}\n`

function book(t, files) {
  const cwd = scratchFolder(t)
  writeTree(cwd, files)
  const read = (path) => [path, readFileSync(join(cwd, path), 'utf8')]
  return {
    sync: (...paths) => cookbook(t, ['sync', ...paths], { cwd, env: { COOKBOOK_RECIPES: cwd } }),
    contents: () => Object.fromEntries(listFiles(cwd).map(read)),
  }
}

const edited = {
  'a/server.ts': "import './cut.ts'",
  'a/cut.ts': shared("import './new.ts'"),
  'a/new.ts': shared('New'),
  'b/server.ts': "import './cut.ts'",
  'b/cut.ts': shared('Old'),
  'c/server.ts': '',
  'c/cut.ts': shared('Old'),
}

test('a changed file goes to each recipe that imports it, with what it imports', async (t) => {
  const { sync, contents } = book(t, edited)
  assert.deepEqual(await sync('a/cut.ts'), { code: 0, output: 'Copies written: 2. Removed: 1.\n' })
  const { 'c/cut.ts': _unused, ...kept } = edited
  assert.deepEqual(contents(), {
    ...kept,
    'b/cut.ts': edited['a/cut.ts'],
    'b/new.ts': shared('New'),
  })
})

test('a mistake is named, and changes nothing', async (t) => {
  const { sync, contents } = book(t, edited)
  for (const [paths, message] of [
    [[], /b\/cut.ts and .*a\/cut.ts differ/],
    [['a/cut.ts', 'b/cut.ts'], /differ/],
    [['a/server.ts'], /not marked as shared/],
    [['a/cute.ts'], /cute.ts/],
  ]) {
    const { code, output } = await sync(...paths)
    assert.equal(code, 2, output)
    assert.match(output, message)
    assert.equal(output.split('\n').length, 2, output)
    assert.deepEqual(contents(), edited)
  }
})

test("a recipe's own file is never replaced by a shared one of its name", async (t) => {
  const files = { ...edited, 'b/cut.ts': 'Its own' }
  const { sync, contents } = book(t, files)
  await sync('a/cut.ts')
  assert.equal(contents()['b/cut.ts'], 'Its own')
})
