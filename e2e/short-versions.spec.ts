// A short version may be incomplete. It may not crash, hang, grow without bound or call a loss a
// success. What only one of them can get wrong is tested in that recipe's short.test.ts.
import { serverWith } from '#testing/cookbook'
import { readRecipeFiles } from '../scripts/catalogue/files.ts'
import { loadRecipe, loadRecipes } from '../scripts/catalogue/recipes.ts'
import { readPage } from '../scripts/transcript/parse.ts'
import { expect, skipWithoutService, test } from './support/fixtures.ts'
import { harms } from './support/pasted.ts'

for (const recipe of loadRecipes()) {
  const { includes, blocks } = readPage(recipe.pageFile)
  const [{ file }] = includes
  if (blocks[0].server !== file) continue // It is a test, and no server.

  test(`${recipe.name}: the short version does no harm`, async ({ t }) => {
    skipWithoutService(recipe)
    expect(await harms(t, recipe, readRecipeFiles(recipe), file)).toEqual([])
  })
}

const harmsOf = (t, code) =>
  harms(t, loadRecipe('reverse-proxy'), new Map([['a.ts', serverWith(code)]]), 'a.ts')

test('a short version that crashes is caught', async ({ t }) => {
  expect(await harmsOf(t, 'res.end(decodeURI(req.url))')).toEqual(['answers ends the process'])
})

test('a short version that loses things is caught', async ({ t }) => {
  const code = `if (req.method === 'OPTIONS') return req.socket.destroy()
  if (req.headers['content-type']?.startsWith('multipart')) {
    process.getBuiltinModule('fs').writeFileSync('saved', 'The first file')
  }
  if (req.method === 'POST') return req.setEncoding('utf8').pipe(res)
  fetch('http://127.0.0.1:' + process.env.UPSTREAM_PORT).finally(() => res.end()).catch(() => {})`
  expect(await harmsOf(t, code)).toEqual([
    'OPTIONS gets no answer',
    'a letter is destroyed, with a success',
    'one of two files is dropped, with a success',
    "an upstream's 500 succeeds",
    "an upstream's half body succeeds",
    "an upstream's silent close succeeds",
  ])
})

test('a short version that keeps everything for a stalled client is caught', async ({ t }) => {
  const code = `globalThis.clients ??= []
  if (req.url !== '/' || req.method === 'HEAD') return res.end()
  if (req.method === 'GET') clients.push(res.setHeader('Content-Type', 'text/event-stream'))
  else res.end()
  for (const client of clients) client.write('x'.repeat(1000))`
  expect(await harmsOf(t, code)).toEqual([
    'everything is kept for a client that has stopped reading',
  ])
})
