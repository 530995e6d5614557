// A check that cannot fail proves nothing, so these give it wrong pages and wrong servers.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { serverWith } from '#testing/cookbook'
import { scratchFolder } from '#testing/process'
import { readRecipeFiles } from '../scripts/catalogue/files.ts'
import { loadRecipe, loadRecipes } from '../scripts/catalogue/recipes.ts'
import { defaultLimits } from '../scripts/core/terminals/limits.ts'
import { readPage } from '../scripts/transcript/parse.ts'
import { verifyPage } from '../scripts/verify/verify-page.ts'
import { expect, skipWithoutService, test } from './support/fixtures.ts'

const alterations = {
  'a status': ['routing', 'HTTP/1.1 405 Method Not Allowed', 'HTTP/1.1 404 Method Not Allowed'],
  'a header': ['routing', 'Allow: DELETE, GET, HEAD, OPTIONS', 'Allow: GET, HEAD, OPTIONS'],
  'a body': ['routing', 'Post hello by 42', 'Post hello by 43'],
  'a log line': ['timeouts', 'Stopped: Not done in 500 ms', 'Stopped: Not done in 501 ms'],
  'an exit code': ['timeouts', '18', '0'],
}

for (const [what, [name, right, wrong]] of Object.entries(alterations)) {
  test(`${what} that is altered on a page is caught`, async ({ t }) => {
    const recipe = loadRecipe(name)
    const pageFile = join(scratchFolder(t), 'index.mdx')
    writeFileSync(
      pageFile,
      readFileSync(recipe.pageFile, 'utf8').replace(`\n${right}\n`, `\n${wrong}\n`),
    )
    const { status, problems } = await verifyPage(recipe, { pageFile })
    expect(status).toBe('differs')
    expect(problems[0].diff.filter(({ kind }) => kind !== 'same')).toEqual([
      { kind: 'missing', text: wrong },
      { kind: 'extra', text: right },
    ])
  })
}

for (const recipe of loadRecipes()) {
  test(`${recipe.name}: a server that answers a bare 200 is caught`, async () => {
    skipWithoutService(recipe)
    const files = readRecipeFiles(recipe)
    for (const { server } of readPage(recipe.pageFile).blocks)
      files.set(server, serverWith('res.end()'))
    // Output that never comes is waited for until the limit.
    const limits = { ...defaultLimits, timeMs: 6000 }
    expect((await verifyPage(recipe, { files, limits })).status).toBe('differs')
  })
}
