import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { readResults } from '../../bench/results.ts'
import { listFiles } from '../../scripts/catalogue/files.ts'
import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { siteFolder } from '../../scripts/serving/build.ts'
import { buttonIn, expect, openLive, test } from '../support/fixtures.ts'
import { pressRun, unfold, visit } from '../support/visitor.ts'

test('a page has copy buttons', async ({ page, site, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  await page.goto(`${site.origin}/recipes/routing/`)
  await buttonIn(page, 'Copy command').first().click()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    'curl localhost:3000/users/42',
  )
  await page.goto(`${site.origin}/recipes/hello-server/`)
  await buttonIn(page.locator('.command', { hasText: '--parallel' }), 'Copy command').click()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^curl .*\\\n.*spin$/)
})

test('a page that cannot run in the browser says why, and how to run it', async ({
  page,
  site,
}) => {
  await visit(page, `${site.origin}/recipes/redis-cache/`)
  await expect(page.locator('.workbench')).toContainText(
    /A Redis server is not available.*npm start/,
  )
  await expect(page.locator('main').getByRole('button', { name: /^(?!Copy)/ })).toHaveCount(0)
})

test('the token leaves the address bar, and a stale one is forgotten', async ({
  page,
  site,
  complaints,
}) => {
  await openLive(page, site, '/')
  expect(page.url()).toBe(`${site.origin}/`)
  await page.getByRole('link', { name: 'Start with the first recipe' }).click()
  await expect(buttonIn(page, 'Run').first()).toBeVisible()

  await page.goto(`${site.origin}/recipes/routing/?token=stale`)
  await expect.poll(() => page.evaluate(() => localStorage.getItem('cookbook-token'))).toBe(null)
  await expect(page.locator('html')).toHaveAttribute('data-live', 'browser')
  await expect.poll(() => complaints).toEqual([expect.stringContaining('403')])
  complaints.length = 0
})

test('every recipe can be reached from the home page, by symptom and by Go name', async ({
  page,
  site,
}) => {
  const targets = (selector) =>
    page
      .locator(selector)
      .evaluateAll((links) => [...new Set(links.map((link) => link.pathname))].sort())
  const all = loadRecipes()
    .map(({ name }) => `/recipes/${name}/`)
    .sort()
  await page.goto(site.origin)
  expect(await targets('.chapters a')).toEqual(all)
  const having = (key) =>
    loadRecipes()
      .filter((recipe) => recipe[key].length > 0)
      .map(({ name }) => `/recipes/${name}/`)
      .sort()
  await page.getByRole('link', { name: 'Errors and symptoms' }).click()
  await page.waitForURL('**/errors/')
  expect(await targets('.messages a')).toEqual(having('messages'))
  expect(await targets('.symptoms a')).toEqual(having('symptoms'))
  await page.getByRole('link', { name: 'Coming from Go', exact: true }).click()
  await expect(page.getByRole('row', { name: /TimeoutHandler/ })).toContainText('Request timeouts')
  expect(await targets('.go-index a')).toEqual(having('go'))
})

test('a core page charts the saved results', async ({ page, site }) => {
  const rows = readResults().rows.filter(({ recipe }) => recipe === 'gzip')
  await page.goto(`${site.origin}/recipes/gzip/`)
  await expect(page.locator('.speed .own b')).toHaveText(
    rows.map(({ againstPeer }) => againstPeer.median.toFixed(2)),
  )
  expect(rows).toHaveLength(2)
})

test('llms.txt leads to every recipe as Markdown, with its code inlined', async ({ site }) => {
  const text = async (path) => (await fetch(site.origin + path)).text()
  const links = (await text('/llms.txt')).match(/\/recipes\/[\w-]+\.md/g)
  expect(links).toEqual(loadRecipes().map(({ name }) => `/recipes/${name}.md`))
  for (const link of links) {
    const markdown = await text(link)
    expect(markdown).toMatch(/^# .*[\s\S]*```console\n\$ [\s\S]*Listening on/)
    expect(markdown).not.toMatch(/```\w+ (file|vary|server)=/)
  }
})

for (const [engine, path] of [
  ['local', '/recipes/gzip/'],
  ['browser', '/recipes/gzip/'],
  ['browser', '/recipes/gzip/exercise/'],
]) {
  test(`${path} loads at most 45 kB of gzipped JavaScript, with the ${engine} engine`, async ({
    page,
    site,
  }) => {
    const bodies = []
    page.on('response', (response) => /\.js$/.test(response.url()) && bodies.push(response.body()))
    await (engine === 'local' ? openLive(page, site, path) : visit(page, site.origin + path))
    if (engine === 'local') {
      await buttonIn(page, 'Run').first().click()
      await expect(page.getByText('Matches the page')).toBeVisible()
    }
    const inline = await page.locator('script:not([src])').allTextContents()
    const sizes = [...(await Promise.all(bodies)), inline.join('\n')].map(
      (body) => gzipSync(body).length,
    )
    const total = sizes.reduce((sum, size) => sum + size)
    test.info().annotations.push({ type: 'bytes', description: String(total) })
    expect(total).toBeGreaterThan(10_000)
    expect(total).toBeLessThanOrEqual(45_000)
  })
}

test("a curl flag is explained on hover, on focus and on a tap, inside a phone's screen", async ({
  browser,
  site,
}) => {
  const viewport = { width: 360, height: 740 }
  await using context = await browser.newContext({ viewport, hasTouch: true })
  const page = await context.newPage()
  await page.goto(`${site.origin}/recipes/gzip/`)
  const flag = page.locator('.flag', { hasText: '-sN' }).first()
  const note = () => flag.evaluate((node) => getComputedStyle(node, '::after').content)
  for (const action of ['focus', 'hover', 'tap']) {
    expect(await note(), action).toBe('none')
    await flag[action]()
    expect(await note(), action).toMatch(/-s: Print no progress.*-N: Print each part/)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
    await page.keyboard.press('Escape')
    await page.mouse.move(0, 0)
  }
})

test('on a phone the home page is short, and a diagram that scrolls says so', async ({
  page,
  site,
}) => {
  await page.setViewportSize({ width: 360, height: 740 })
  await page.goto(site.origin)
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeLessThan(4500)

  const drawn = loadRecipes().filter(({ pageFile }) =>
    readFileSync(pageFile, 'utf8').includes('.svg)'),
  )
  expect(drawn.length).toBeGreaterThan(9)
  for (const { name } of drawn) {
    await page.goto(`${site.origin}/recipes/${name}/`)
    await unfold(page)
    for (const width of [360, 1280]) {
      await page.setViewportSize({ width, height: 740 })
      for (const frame of await page.locator('.diagram-frame').all()) {
        const { scrolls, overflows } = await frame.locator('.diagram').evaluate((node) => {
          const [drawing, canvas] = [
            node.firstElementChild.getBBox(),
            node.firstElementChild.viewBox.baseVal,
          ]
          const overflows = drawing.x < 0 || drawing.x + drawing.width > canvas.width + 1
          return { scrolls: node.scrollWidth > node.clientWidth, overflows }
        })
        expect(await frame.getByText('Scroll sideways').isVisible(), name).toBe(scrolls)
        expect(overflows, name).toBe(false)
      }
    }
  }
})

test('a folded file is fetched when it is opened, and again after a failure', async ({
  page,
  site,
  complaints,
}) => {
  const fetched = []
  page.on('request', (request) => request.url().includes('/files/') && fetched.push(request.url()))
  await visit(page, `${site.origin}/recipes/gzip/`)
  const folded = page.locator('.folded-file', { hasText: 'divert.ts' })
  await page.route('**/files/**', (route) => route.abort(), { times: 1 })
  await folded.locator('summary').click()
  await expect(folded).toContainText('could not be downloaded')
  for (const complaint of complaints.splice(0)) expect(complaint).toContain('ERR_FAILED')
  await folded.locator('summary').click()
  await expect(folded.locator('.source')).toBeHidden()
  await folded.locator('summary').click()
  await expect(folded.locator('pre')).toContainText('export function divert')
  await expect(folded).not.toContainText('could not be downloaded')
  expect(fetched).toEqual(Array(2).fill(`${site.origin}/recipes/gzip/files/divert.ts/`))

  await buttonIn(folded, 'Edit divert.ts').click()
  await expect(folded.locator('.cm-content')).toContainText('export interface Sink')
})

test('a line of output restyles its own block, and not the whole page', async ({
  browser,
  page,
  site,
}) => {
  await visit(page, `${site.origin}/recipes/routing/`)
  const block = page.locator('.transcript').first()
  await pressRun(block)
  await browser.startTracing(page, { categories: ['devtools.timeline'] })
  await pressRun(block)
  const counts = JSON.parse(await browser.stopTracing())
    .traceEvents.filter(({ name }) => name === 'UpdateLayoutTree')
    .map(({ args }) => args.elementCount ?? 0)
  expect(counts).not.toEqual([])
  expect(Math.max(...counts)).toBeLessThan(300)
})

test('every sidebar marks the page that it is on, and no other', () => {
  const pages = listFiles(siteFolder()).filter((path) => path.endsWith('index.html'))
  const marks = pages.flatMap((path) => {
    const html = readFileSync(join(siteFolder(), path), 'utf8')
    const [sidebar] = /<nav class="sidebar.*?<\/nav>/s.exec(html) ?? []
    if (!sidebar) return []
    const own = `/${path.replace('index.html', '')}`
    const marked = [...sidebar.matchAll(/href="([^"]+)" aria-current="page"/g)].map((it) => it[1])
    expect(marked, path).toEqual(sidebar.includes(`href="${own}"`) ? [own] : [])
    return marked
  })
  expect(marks).toEqual(expect.arrayContaining(['/clone/', '/recipes/gzip/']))
})

test('"Further" is folded, and opens for a link into it and for printing', async ({
  page,
  site,
}) => {
  const heading = page.locator('#coming-from-go')
  await page.goto(`${site.origin}/recipes/routing/`)
  await page.locator('html[data-live]').waitFor()
  await expect(heading).toBeHidden()
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')))
  await expect(heading).toBeVisible()
  await page.evaluate(() => dispatchEvent(new Event('afterprint')))
  await expect(heading).toBeHidden()
  await page.locator('.right-sidebar').getByRole('link', { name: 'Coming from Go' }).click()
  await expect(heading).toBeInViewport()
  await page.goto(`${site.origin}/recipes/gzip/#coming-from-go`)
  await expect(heading).toBeInViewport()
})
