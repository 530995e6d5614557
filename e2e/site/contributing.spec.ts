// The walk in CONTRIBUTING.md, in a checkout that starts with no recipes.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cookbook, serverWith } from '#testing/cookbook'
import { serve } from '#testing/http'
import { staticSite } from '../../scripts/serving/serve.ts'
import { copyCheckout, copyPackages } from '../support/checkout.ts'
import { buttonIn, expect, openLive, startSite, test } from '../support/fixtures.ts'
import { edit, pressRun } from '../support/visitor.ts'

async function newRecipe(t) {
  test.setTimeout(600_000)
  const cwd = copyCheckout(t, (path) => !/^(recipes|tracks)\//.test(path))
  mkdirSync(join(cwd, 'recipes'))
  copyPackages(cwd)
  const options = { cwd, bin: join(cwd, 'scripts/launch/cookbook.js') }
  const run = (args, env) =>
    cookbook(t, args, { ...options, env: { COOKBOOK_RECIPES: undefined, ...env } })
  const read = (path) => readFileSync(join(cwd, path), 'utf8')
  function change(file, from, to) {
    const path = `recipes/etag-cache/${file}`
    expect(read(path)).toContain(from)
    writeFileSync(
      join(cwd, path),
      read(path).replace(from, () => to),
    )
  }
  expect(await run(['new', 'etag-cache'])).toMatchObject({ code: 0 })
  return { cwd, options, run, read, change }
}

test('a new recipe verifies at once, and dev follows its prose and code', async ({
  page,
  t,
  complaints,
}) => {
  const { options, run, read, change } = await newRecipe(t)
  expect(await run(['verify'])).toMatchObject({ code: 0 })
  const site = await startSite(t, {
    ...options,
    args: ['dev', '--port', '0'],
    env: { COOKBOOK_RECIPES: undefined },
  })
  await openLive(page, site, '/recipes/etag-cache/')
  await expect(page.locator('nav.sidebar').getByRole('link', { name: 'Etag cache' })).toBeVisible()

  change('server.ts', "'Hello", "'Bonjour")
  await expect(page.locator('.source').first()).toContainText('Bonjour')
  change('index.mdx', '$ curl localhost:3000/\nHello\n', '$ curl localhost:3000/other\n')
  await expect(page.locator('.transcript')).toContainText('/other')
  expect(await run(['verify', '--update'])).toMatchObject({ code: 0 })
  expect(read('recipes/etag-cache/index.mdx')).toContain('/other\nBonjour\n```')
  await expect(page.locator('.transcript')).toContainText('Bonjour')
  // One change can reload the page twice, and a reload clears a run.
  await expect(async () => {
    await buttonIn(page, 'Run').click()
    await expect(page.getByText('Matches the page')).toBeVisible({ timeout: 15_000 })
  }).toPass()
  expect(complaints).toEqual([])
})

test('a build works under a sub-path, and vouches only for what was verified', async ({
  page,
  t,
}) => {
  const { cwd, run, read, change } = await newRecipe(t)
  const settings = {
    COOKBOOK_BASE: '/books/http',
    COOKBOOK_SITE_URL: 'https://example.com',
    COOKBOOK_REPOSITORY: 'https://example.com/ann/book.git',
  }
  await run(['verify'])
  expect(await run(['build'], settings)).toMatchObject({ code: 0 })
  expect(read('dist/sitemap-0.xml')).toContain('https://example.com/books/http/recipes/etag-cache/')
  expect(read('dist/llms.txt')).toContain('(https://example.com/books/http/recipes/etag-cache.md)')
  expect(read('dist/recipes/etag-cache/index.html')).toContain(
    'href="https://example.com/ann/book"',
  )

  const files = staticSite(join(cwd, 'dist'))
  const { url } = await serve(t, (req, res) => {
    if (!req.url.startsWith('/books/http/')) return res.writeHead(404).end()
    req.url = req.url.slice('/books/http'.length)
    files(req, res)
  })
  await page.goto(`${url}/books/http/`)
  await page.getByRole('link', { name: 'Clone the cookbook' }).click()
  await expect(page.locator('.snippet pre').first()).toHaveText(
    'git clone https://example.com/ann/book\ncd book\nnpm start',
  )
  await page.getByRole('button', { name: 'Search recipes' }).click()
  await page.getByRole('dialog').getByRole('textbox').fill('pitfall')
  await page.getByRole('dialog').getByRole('link', { name: 'Etag cache' }).first().click()
  await expect(page.getByText(`Verified with Node ${process.versions.node} and curl`)).toBeVisible()
  await expect(buttonIn(page, 'Copy command')).toBeVisible()
  expect(await pressRun(page.locator('.transcript'))).toEqual(['Matches the page'])
  expect(await edit(page, serverWith("res.end('Mine')"))).toBe('Saved. The server has restarted')
  // Another site under the same origin must not meet these edits.
  expect(await page.evaluate(() => Object.keys(localStorage))).toContain(
    'cookbook:/books/http/:recipes/etag-cache/server.ts',
  )

  change('server.ts', "'Hello", "'Unverified")
  change('index.mdx', 'Name the library', '[Gone](/recipes/gone/)')
  const broken = await run(['build'])
  expect(broken.output).toContain('links to /recipes/gone/')
  expect(broken.code).toBe(2)
  expect(read('dist/recipes/etag-cache/index.html')).not.toContain('Verified with')

  change('index.mdx', 'file="server.ts"', 'file="server.ts" region="handler"')
  const missing = await run(['build'])
  expect(missing.output).toContain('Unknown region "handler"')
  expect(missing.code).toBe(2)
})
