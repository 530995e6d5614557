import { join } from 'node:path'
import { finish } from '#testing/cookbook'
import { freePort } from '#testing/http'
import { scratchFolder, startProcess } from '#testing/process'
import { rules } from '../../scripts/probe/rules.ts'
import { packageRoot } from '../../scripts/support/paths.ts'
import { buttonIn, expect, test } from '../support/fixtures.ts'
import { engines, visit } from '../support/visitor.ts'

test("a page's last command downloads the probe, and confirms the cure", async ({
  t,
  page,
  site,
}) => {
  await visit(page, `${site.origin}/recipes/graceful-shutdown/`)
  const [cwd, PORT] = [scratchFolder(t), `${await freePort(t)}`]
  const script = (await page.locator('.confirm pre').textContent())
    .replace('localhost:3000/', `127.0.0.1:${PORT}/ --wait 30`)
    .replace('/items', '/json')
    .replace('server.ts', `"${join(packageRoot, 'scripts/probe/testing/cured-server.ts')}"`)
  const env = { PORT, no_proxy: 'localhost' }
  const { code, output } = await finish(startProcess(t, 'bash', ['-ec', script], { cwd, env }))
  expect(output).toContain('0 fail, 0 advice, 2 pass, 0 untested')
  expect(code).toBe(0)
})

test('every rule is listed, and its recipe ends "Use it" with the command', async ({
  page,
  site,
}) => {
  await page.goto(`${site.origin}/probe/`)
  for (const { name } of rules) await expect(page.locator(`li[id="${name}"] a`)).toHaveCount(1)
  for (const recipe of new Set(rules.map(({ cure }) => cure[0]))) {
    const [html, markdown] = await Promise.all(
      ['/', '.md'].map(async (end) =>
        (await fetch(`${site.origin}/recipes/${recipe}${end}`)).text(),
      ),
    )
    expect(html, recipe).toMatch(/id="use-it-in-your-project"((?!<h2).)*class="confirm"/s)
    expect(markdown).toMatch(
      new RegExp(`## Use it in your project((?!\\n## ).)*--only ${recipe}`, 's'),
    )
  }
})

test('a coding agent can find the probe, the kit and the Markdown', async ({ page, site }) => {
  const get = async (path) => (await fetch(site.origin + path)).text()
  expect(await get('/llms.txt')).toMatch(/\(\/probe\.mjs\).*\(\/r\/kit\.tgz\).*\(\/errors\.md\)/s)
  for (const [path, text] of [
    ['/recipes/gzip/', '# gzip and brotli'],
    ['/errors/', '`ERR_HTTP_HEADERS_SENT`: ['],
  ]) {
    await page.goto(site.origin + path)
    expect(
      await get(
        await page.locator('link[rel=alternate][type="text/markdown"]').getAttribute('href'),
      ),
    ).toContain(text)
  }
})

for (const [engine, open] of Object.entries(engines)) {
  test(`${engine}: Probe tries the playground's server`, async ({ page, site, t }) => {
    const { origin } = await open({ page, site, t }, '/playground/')
    await buttonIn(page, 'Probe').click()
    const terminal = page.locator('.live .terminal')
    await expect(terminal).toContainText(/\d+ fail, \d+ advice, \d+ pass/, { timeout: 120_000 })
    await expect(terminal).toContainText('pass     head:')
    await expect(terminal).toContainText(
      'advice   idle-connection: An idle connection is kept for 5 s',
    )
    await expect(terminal).toContainText(`Cure: ${origin}/recipes/connection-errors/#`)
  })
}
