// Ways in which a reader could be left with nothing that works, or be told what is not so.
import { serverWith } from '#testing/cookbook'
import { answerFiles, loadExercise } from '../../scripts/workshop/exercises.ts'
import { buttonIn, expect, test, typeCode } from '../support/fixtures.ts'
import { edit, engines, pressRun, send, unfold } from '../support/visitor.ts'

const code = (answer) =>
  String(answerFiles(loadExercise('routing').recipe, answer).get('server.ts'))
const blocks = (page) => page.locator('.transcript[data-server="server.ts"]')
const output = (block) => block.getByLabel('Live output')

test.beforeEach(({ page }) => page.route('**/engine/types-*', () => {}))

for (const [engine, open] of Object.entries(engines)) {
  test(`${engine}: a loop holds up neither the next request nor the next save`, async ({
    page,
    site,
    t,
  }) => {
    await open({ page, site, t }, '/recipes/routing/')
    const block = blocks(page).first()
    await edit(page, serverWith("while (req.url === '/loop');\n  res.end('Well\\n')"))
    await buttonIn(block, 'Change command').first().click()
    await block.locator('textarea').fill('$ curl localhost:3000/loop')
    await buttonIn(block, 'Send').click()
    await expect(output(block)).toContainText('If that is a loop that never ends, press Stop')
    await buttonIn(block, 'Stop').click()
    expect(await send(block, 'curl localhost:3000')).toBe('Exit code 0')
    await expect(output(block)).toContainText(/It has been stopped.*a new server.*Well/)

    await typeCode(page, 'for (;;);')
    await buttonIn(page, 'Save').click()
    await expect(page.locator('.editor').getByRole('status')).toHaveText(/Starting the server/)
    await edit(page, serverWith("res.end('Mended\\n')"))
    await pressRun(block)
    await expect(output(block)).toContainText('Mended')
  })

  test(`${engine}: Save names the server that it restarts`, async ({ page, site, t }) => {
    await open({ page, site, t }, '/recipes/routing/')
    await page.locator('.folded-file', { hasText: 'create-router.ts' }).locator('summary').click()
    await unfold(page)
    const broken = edit(page, 'let = =', 'with-express.ts')
    expect(await broken).toBe('Saved, but the server does not start')
    await buttonIn(page, 'Close with-express.ts').click()
    await buttonIn(page, 'New file').click()
    await page.getByLabel('File name').fill('unused.ts')
    await page.keyboard.press('Enter')
    await expect(page.getByLabel('Code of unused.ts')).toBeFocused()
    expect(await edit(page, 'let = =', 'unused.ts')).toBe(
      'Saved. No server on this page imports this file',
    )
  })

  test(`${engine}: a prompt has what earlier lines made, and says when its server goes`, async ({
    page,
    site,
    t,
  }) => {
    await open({ page, site, t }, '/recipes/forms/')
    const block = blocks(page).filter({ hasText: "form='name" }).first()
    await buttonIn(block.locator('.step', { hasText: /^curl / }).last(), 'Change command').click()
    await buttonIn(block, 'Send').click()
    await expect(block.getByRole('status')).toHaveText('Exit code 0')
    await expect(output(block)).toContainText("form='name")
    await expect(output(block)).toContainText('303')

    await pressRun(page.locator('.transcript').first())
    await expect(block.getByText('has since been stopped')).toBeVisible()
    await buttonIn(output(block), 'Change command').last().click()
    await buttonIn(block, 'Send').click()
    await expect(output(block)).toContainText('This is a new server')
    await expect(block.getByRole('status')).toHaveText('Exit code 0')
  })

  test(`${engine}: a pass belongs to the code that passed`, async ({ page, site, t }) => {
    await open({ page, site, t }, '/recipes/routing/exercise/')
    const verdict = page.locator('.check').getByRole('status')
    await expect(page.getByText('on the same files')).toBeVisible({ visible: engine === 'local' })
    await typeCode(page, code('solution'))
    await buttonIn(page, 'Check').click()
    await expect(verdict).toHaveText('Passed.')
    await page.reload()
    await expect(verdict).toHaveText('Passed.')
    await edit(page, code('wrong'))
    await expect(verdict).toHaveText('The code has changed since it was checked')
    await page.reload()
    await expect(verdict).toHaveText('The code has changed since it was checked')
  })
}

test('output that is still arriving can be scrolled back', async ({ page, site }) => {
  await engines.browser({ page, site }, '/recipes/routing/')
  const block = blocks(page).first()
  await send(block, 'for n in $(seq 999); do echo "Line $n"; sleep 0.02; done &')
  const pane = output(block)
  const fromTop = () => pane.evaluate((node) => node.scrollTop)
  await expect.poll(fromTop).toBeGreaterThan(200)
  await pane.evaluate((node) => node.scrollTo(0, 0))
  const seen = await pane.locator('.piece').count()
  await expect.poll(() => pane.locator('.piece').count()).toBeGreaterThan(seen + 5)
  expect(await fromTop()).toBe(0)
})

test("on the home page, the reader's own edit is no failure", async ({ page, site }) => {
  await engines.browser({ page, site }, '/recipes/hello-server/')
  await edit(page, serverWith("res.end('Mine\\n')"))
  await engines.browser({ page, site }, '/')
  expect((await pressRun(page.locator('.transcript')))[0]).toBe('Your edits change the output')
  await expect(page.locator('.verdict.bad')).toHaveCount(0)
  await expect(page.getByRole('link', { name: 'See your edits' })).toBeVisible()
})

for (const viewport of [
  { width: 1366, height: 650 },
  { width: 360, height: 740 },
]) {
  test(`at ${viewport.width} px, the editor keeps its room in every state`, async ({
    page,
    context,
    site,
  }) => {
    await page.setViewportSize(viewport)
    await engines.browser({ page, site }, '/recipes/routing/exercise/')
    await page.locator('.answer').scrollIntoViewIfNeeded()
    const check = page.locator('.check')
    async function expectRoom(state) {
      expect((await page.locator('.cm-editor').boundingBox()).height, state).toBeGreaterThan(140)
      expect(await page.evaluate(() => document.documentElement.scrollWidth), state).toBe(
        viewport.width,
      )
      if (viewport.width > 1000)
        await expect(buttonIn(check, 'Check'), state).toBeInViewport({ ratio: 1 })
      await page.screenshot({ path: test.info().outputPath(`${state}.png`) })
    }
    async function pressCheck(text) {
      await typeCode(page, text)
      await buttonIn(check, 'Check').click()
      await expect(check.getByRole('status')).toHaveText(/Not yet|Passed/)
    }

    await pressCheck(code('starter').replace(')\n', '\n'))
    await expect(page.getByText(/SyntaxError/).filter({ visible: true })).toHaveCount(1)
    await expectRoom('a mistake')
    await buttonIn(page, 'Save').click()
    await expect(page.locator('.editor').getByRole('status')).toHaveText(/does not start/)
    await expect(page.getByText(/SyntaxError/).filter({ visible: true })).toHaveCount(1)
    await expectRoom('a failed save')
    await pressCheck(code('wrong'))
    await check.locator('summary').first().click()
    await expectRoom('a wrong answer')

    await typeCode(page, '// Mine')
    const other = await context.newPage()
    await other.goto(`${site.origin}/llms.txt`)
    await other.evaluate(() => localStorage.setItem('cookbook:/:exercises/routing/server.ts', '//'))
    await other.close()
    await expect(buttonIn(page, 'Save mine over it')).toBeVisible()
    await expectRoom('a conflict')
    await buttonIn(page, 'Load that version').click()
    await pressCheck(code('solution'))
    await expectRoom('a pass')
  })
}
