// What the browser engine downloads, and the places that it has to work in.
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { finish, pathWith, plainEnv, startCookbook } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { inCi } from '../../scripts/commands/command.ts'
import { ownNetwork } from '../support/checkout.ts'
import { asBuilt, buttonIn, expect, test } from '../support/fixtures.ts'
import { pressRun, unfold, visit } from '../support/visitor.ts'

const isEngine = (url) => url.includes('/_astro/engine/')

for (const name of ['routing', 'sse', 'worker-pool']) {
  test(`${name}: the first Run fetches under 600 kB, and nothing is fetched twice`, async ({
    page,
    site,
  }) => {
    const responses = []
    page.on('response', (response) => isEngine(response.url()) && responses.push(response))
    await visit(page, `${site.origin}/recipes/${name}/`)
    const block = page.locator('.transcript').first()
    await block.hover()
    await expect(page.locator('.workbench')).toContainText(
      'in your browser, on a simulated network',
    )
    expect(responses).toEqual([])

    expect(await pressRun(block)).toEqual(['Matches the page'])
    const urls = () => responses.map((response) => response.url())
    const bodies = await Promise.all(urls().map(async (url) => (await fetch(url)).arrayBuffer()))
    const total = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)
    test.info().annotations.push({ type: 'bytes', description: String(total) })
    expect(total).toBeLessThan(600_000)
    expect(await pressRun(block)).toEqual(['Matches the page'])
    expect(urls()).toEqual([...new Set(urls())])
  })
}

test('a download shows its progress, and one that fails can be tried again', async ({
  page,
  site,
  complaints,
}) => {
  const block = page.locator('.transcript').first()
  for (const part of ['engine/recipes-routing', 'browser-project', 'engine/core']) {
    await visit(page, `${site.origin}/recipes/routing/`)
    await page.route(`**/${part}.*`, (route) => route.abort())
    expect((await pressRun(block)).join()).toMatch(/^Failed,.*could not be downloaded.*try again/)
    await page.unrouteAll({ behavior: 'wait' })
    expect(await pressRun(block), part).toEqual(['Matches the page'])
  }
  const held = Promise.withResolvers()
  await page.route('**/engine/package-express.*', (route) =>
    held.promise.then(() => route.continue()),
  )
  const withExpress = page.locator('.transcript', { hasText: 'with-express.ts' }).first()
  await unfold(page)
  await buttonIn(withExpress, 'Run').click()
  await expect(page.getByRole('progressbar', { name: 'Downloading the engine' })).toBeVisible()
  held.resolve()
  await expect(withExpress.getByText('Matches the page')).toBeVisible()
  await expect(page.getByRole('progressbar')).toHaveCount(0)
  for (const complaint of complaints.splice(0)) expect(complaint).toContain('ERR_FAILED')
})

test('the site carries the licences of what it includes', async ({ page, site }) => {
  await page.goto(`${site.origin}/recipes/routing/`)
  const href = await page.getByRole('link', { name: /^Licences/ }).getAttribute('href')
  const text = await (await fetch(site.origin + href)).text()
  for (const name of [
    'Node.js',
    'acorn',
    'unbash',
    'pako',
    'whatwg-url',
    'express',
    'fflate',
    '@codemirror/view',
    '@fontsource/fraunces',
    'minisearch',
  ]) {
    expect(text, name).toMatch(new RegExp(`^${name} v?\\d`, 'm'))
  }
  // Node's own notice covers what Node bundles.
  for (const name of ['llhttp', 'undici', 'amaro']) expect(text).toContain(name)
})

test('it works from a plain http:// address that is not localhost', async ({ t }) => {
  test.skip(!ownNetwork && !inCi(), 'Needs Linux network namespaces and iproute2.')
  const script = join(import.meta.dirname, '../support/from-the-room.ts')
  const args = [...ownNetwork, process.execPath, script]
  const { output } = await finish(
    startProcess(t, 'unshare', args, { cwd: scratchFolder(t), env: { ...plainEnv, ...asBuilt } }),
  )
  expect(output.trim().split('\n')).toEqual([
    'auth: all match',
    'sse: all match',
    'worker-pool: all match',
    'Saved. The server has restarted',
    'http://192.0.2.1:4322/recipes/worker-pool/#share-1',
    'secure context: false',
  ])
})

test('without bash or curl, start serves the browser engine and says so', async ({ page, t }) => {
  const env = { ...asBuilt, PATH: pathWith(scratchFolder(t)) }
  const started = startCookbook(t, ['start', '--port', '0'], { env })
  const [, url] = await started.printed(/^ +(http:\S+\/)\n/m)
  expect(started.output()).toMatch(/^bash was not found.*\n.*pages run in the browser engine/m)
  await page.goto(`${url}recipes/hello-server/`)
  expect(await pressRun(page.locator('.transcript').first())).toEqual(['Matches the page'])
})
