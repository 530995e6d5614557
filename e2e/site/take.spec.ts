import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { cookbook, finish, writeTree } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { listFiles } from '../../scripts/catalogue/files.ts'
import { pieceIn } from '../../scripts/catalogue/piece.ts'
import { loadRecipe, loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { importedPackages } from '../../scripts/core/files/imports.ts'
import { linkPackages } from '../../scripts/runner/scratch.ts'
import { coreSix, expect, skipWithoutService, test } from '../support/fixtures.ts'
import {
  expectWiringToWork,
  initTypeScript,
  linkInstalls,
  newProject,
  readSection,
  succeed,
  tsc,
} from '../support/taking.ts'

const recipes = loadRecipes()

/** Does as the page says, but links the packages of its install lines rather than fetching them. */
async function take(t, page, site, name, cwd) {
  const [download, ...installs] = (await readSection(page, site, name, cwd)).lines
  expect(download).toBe(`curl -fsSL ${site.origin}/r/${name}.tgz | tar xzk`)
  expect(await succeed(t, { cwd }, 'bash', '-o', 'pipefail', '-c', download)).toBe('')
  linkInstalls(cwd, installs)
}

for (const recipe of recipes.filter(({ folder }) => pieceIn(folder))) {
  test(`${recipe.name}: its piece runs in a new project`, async ({ t, page, site }) => {
    skipWithoutService(recipe)
    const cwd = newProject(t)
    await take(t, page, site, recipe.name, cwd)
    const item = await (await fetch(`${site.origin}/r/${recipe.name}.json`)).json()
    const unpacked = listFiles(join(cwd, recipe.name)).map((path) => `${recipe.name}/${path}`)
    expect(Object.fromEntries(item.files.map(({ target, content }) => [target, content]))).toEqual(
      Object.fromEntries(
        unpacked.map((path) => [`~/${path}`, readFileSync(join(cwd, path), 'utf8')]),
      ),
    )
    await expectWiringToWork(recipe, cwd)
  })
}

test("a page's command replaces none of the reader's files", async ({ t, page, site }) => {
  const cwd = newProject(t)
  writeTree(cwd, { 'middleware/chain.ts': 'Mine' })
  const [download] = (await readSection(page, site, 'middleware', cwd)).lines
  await finish(startProcess(t, 'bash', ['-c', download], { cwd, env: { no_proxy: 'localhost' } }))
  expect(listFiles(join(cwd, 'middleware'))).toContain('require-key.ts')
  expect(readFileSync(join(cwd, 'middleware/chain.ts'), 'utf8')).toBe('Mine')
})

for (const name of coreSix) {
  test(`${name}: its piece runs with tsx, and compiled by tsc`, async ({ t, page, site }) => {
    const cwd = newProject(t)
    await take(t, page, site, name, cwd)
    await initTypeScript(t, cwd, '"rootDir": ".", "outDir": "../built",')
    await succeed(t, { cwd }, process.execPath, tsc)
    const built = join(cwd, '../built')
    expect(listFiles(built).filter((path) => /(?<!\.d)\.ts$/.test(path))).toEqual([])
    writeTree(built, { 'package.json': '{ "type": "module" }' })
    linkPackages(built, importedPackages(pieceIn(loadRecipe(name).folder).files))
    await expectWiringToWork(loadRecipe(name), built, 'usage.js')

    linkPackages(cwd, ['tsx'])
    // Without Node's own stripping, which would hide what tsx cannot load.
    const command = `['--no-strip-types', 'node_modules/tsx/dist/cli.mjs', '--no-strip-types', 'usage.ts']`
    const start = `import { spawn } from 'node:child_process'\nspawn(process.execPath, ${command}, { stdio: 'inherit' })`
    writeTree(cwd, { 'with-tsx.js': start })
    await expectWiringToWork(loadRecipe(name), cwd, 'with-tsx.js')
  })
}

test('every piece and every project passes the type check of tsc --init', async ({
  t,
  page,
  site,
}) => {
  test.setTimeout(600_000)
  const cwd = newProject(t)
  for (const { name, folder } of recipes) {
    // Side by side in one run of tsc, each with only its own packages.
    const [piece, projects] = [join(cwd, 'pieces', name), join(cwd, 'projects')]
    writeTree(projects, await zipOf(site, name))
    const manifest = JSON.parse(readFileSync(join(projects, name, 'package.json'), 'utf8'))
    linkPackages(
      join(projects, name),
      Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }),
    )
    if (!pieceIn(folder)) continue
    writeTree(piece, { 'package.json': '{ "type": "module" }' })
    await take(t, page, site, name, piece)
  }
  linkPackages(cwd, ['@types/node'])
  await initTypeScript(t, cwd)
  const checked = await succeed(t, { cwd }, process.execPath, tsc, '--noEmit', '--listFiles')
  expect(checked).toContain('pieces/gzip/gzip/compress.ts')
  expect(checked).toContain('projects/hello-server/server.ts')
})

async function zipOf({ origin }, name) {
  return unzipSync(await (await fetch(`${origin}/recipes/${name}.zip`)).bytes())
}

test('a zip is the project that eject writes', async ({ t, site }) => {
  for (const name of ['static-files', 'production-server']) {
    const cwd = scratchFolder(t)
    await cookbook(t, ['eject', name, name], { cwd })
    const ejected = listFiles(cwd).map((path) => [
      path,
      new Uint8Array(readFileSync(join(cwd, path))),
    ])
    expect(await zipOf(site, name)).toEqual(Object.fromEntries(ejected))
  }
})

test('a recipe with no piece offers only the project', async ({ page, site }) => {
  await page.goto(`${site.origin}/recipes/hello-server/`)
  const section = page.locator('.take')
  await expect(section.getByRole('link')).toHaveText(['hello-server.zip'])
  await expect(section).not.toContainText('/r/')
  expect((await fetch(`${site.origin}/r/hello-server.tgz`)).status).toBe(404)
})

test('the Markdown of a page has the same section', async ({ site }) => {
  const text = await (await fetch(`${site.origin}/recipes/gzip.md`)).text()
  expect(text).toMatch(
    /## Use it in your project\n\nThe code that you call is in `catch-errors.ts`, `compress.ts`[^#]*\/r\/gzip.tgz[^#]*'.\/gzip\/compress.ts'/,
  )
})
