import { cpSync, readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cookbook, finish } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { loadRecipes } from '../scripts/catalogue/recipes.ts'
import { runBlock } from '../scripts/core/terminals/run-block.ts'
import { linkPackages } from '../scripts/runner/scratch.ts'
import { Session } from '../scripts/runner/session.ts'
import { readPage } from '../scripts/transcript/parse.ts'
import { expect, skipWithoutService, test } from './support/fixtures.ts'
import { brokenRules, withRecorder } from './support/http-rules.ts'

async function eject(t, name) {
  const root = realpathSync(scratchFolder(t))
  const folder = join(root, 'my server')
  expect(await cookbook(t, ['eject', name, folder])).toMatchObject({ code: 0 })
  return { root, folder, manifest: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) }
}

/** These show the wrong way, a library's way, or a way that the page goes on to mend. */
const excused = /^(naive|with-|short)/

for (const recipe of loadRecipes()) {
  test(`${recipe.name}: ejected, it runs its transcripts and suits other clients`, async ({
    t,
  }) => {
    skipWithoutService(recipe)
    const { root, folder: ejected, manifest } = await eject(t, recipe.name)
    expect(Object.keys(manifest.dependencies)).toEqual(recipe.packages.toSorted())
    // What `npm install` would bring, and nothing else.
    linkPackages(root, Object.keys(manifest.dependencies))

    for (const [entry, blocks] of Map.groupBy(
      readPage(recipe.pageFile).blocks,
      ({ server }) => server,
    )) {
      // Each entry file starts without the data that another has written.
      const folder = join(root, `with ${entry}`)
      cpSync(ejected, folder, { recursive: true })
      const keepsRules = !excused.test(entry)
      const file = join(folder, entry)
      if (keepsRules) writeFileSync(file, withRecorder(readFileSync(file, 'utf8')))
      await using session = await Session.start(recipe, { folder, entry })
      for (const block of blocks) expect((await runBlock(session, block)).problems).toEqual([])
      if (keepsRules) expect(await brokenRules(session), entry).toEqual([])
    }
  })
}

test('an ejected project passes its own type check', async ({ t }) => {
  const { folder, manifest } = await eject(t, 'production-server')
  linkPackages(folder, Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }))
  const tsc = startProcess(t, process.execPath, ['node_modules/typescript/bin/tsc'], {
    cwd: folder,
  })
  expect(await finish(tsc)).toEqual({ code: 0, output: '' })
})
