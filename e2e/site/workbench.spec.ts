// The editor beside the page, what it knows of TypeScript, and Check.
import { serverWith } from '#testing/cookbook'
import { answerFiles, loadExercise } from '../../scripts/workshop/exercises.ts'
import { buttonIn, expect, test, typeCode } from '../support/fixtures.ts'
import { engines, visit } from '../support/visitor.ts'

const solution = String(answerFiles(loadExercise('routing').recipe, 'solution').get('server.ts'))
const exercisePath = '/recipes/routing/exercise/'

for (const [engine, open] of Object.entries(engines)) {
  test(`${engine}: the editor underlines, describes and completes, once it is used`, async ({
    page,
    site,
    t,
  }) => {
    const downloads = []
    page.on('request', (request) => request.url().includes('/types-') && downloads.push(request))
    await open({ page, site, t }, exercisePath)
    await page.locator('.cm-content').waitFor()
    expect(downloads).toEqual([])

    await typeCode(
      page,
      "import { createServer } from 'node:http'\ncreateServer((req, res) => {\n  res.statusCode = 'ok'\n})",
    )
    await page.keyboard.press('ArrowLeft')
    const underlined = page.locator('.cm-lintRange-error')
    await expect(underlined).toHaveText(['res.statusCode'])
    expect(downloads).not.toEqual([])
    await underlined.hover()
    const tooltip = page.locator('.cm-tooltip-hover')
    await expect(tooltip).toContainText("Type 'string' is not assignable to type 'number'")
    await expect(tooltip).toContainText('statusCode: number')

    await page.keyboard.press('ControlOrMeta+End')
    await page.keyboard.type('\nprocess.upti')
    await page.getByRole('option', { name: 'uptime' }).click()
    await expect(page.locator('.cm-line').last()).toHaveText('process.uptime')
  })

  test(`${engine}: the shortcut saves and checks, and a type error does not fail an answer`, async ({
    page,
    site,
    t,
  }) => {
    await open({ page, site, t }, exercisePath)
    const check = page.locator('.check')
    await typeCode(page, `const count: number = 'none'\n${solution}`)
    await page.keyboard.press('ControlOrMeta+Enter')
    await expect(check.getByRole('status')).toHaveText('Passed.')
    await expect(page.locator('.editor').getByRole('status')).toContainText('Saved')
    await expect(check.locator('.type-errors')).toContainText("server.ts:1: Type 'string' is not")
  })

  test(`${engine}: a crash marks its line, until the next change`, async ({ page, site, t }) => {
    await open({ page, site, t }, exercisePath)
    const marked = page.locator('.cm-line.crashed')
    await typeCode(page, serverWith('null.boom'))
    await buttonIn(page, 'Check').click()
    await expect(marked).toContainText(['null.boom'])

    await typeCode(page, '\nnope()\n')
    await expect(marked).toHaveCount(0)
    await buttonIn(page, 'Save').click()
    await expect(marked).toHaveText(['nope()'])

    await typeCode(page, serverWith('null.bang'))
    await buttonIn(page, 'Save').click()
    await expect(page.locator('.editor').getByRole('status')).toContainText('has restarted')
    await buttonIn(page, 'Run').first().click()
    await expect(marked).toContainText(['null.bang'])
  })
}

test('a pass leads on to the next recipe, or along the track that was opened', async ({
  page,
  site,
}) => {
  async function wayOnFrom(name) {
    await engines.browser({ page, site }, `/recipes/${name}/exercise/`)
    await typeCode(
      page,
      String(answerFiles(loadExercise(name).recipe, 'solution').get('server.ts')),
    )
    await buttonIn(page, 'Check').click()
    return page.locator('.check').getByRole('link').getAttribute('href')
  }
  await engines.browser({ page, site }, '/recipes/errors/exercise/')
  await expect(page.locator('.check').getByRole('link')).toHaveCount(0)
  expect(await wayOnFrom('errors')).toBe('/recipes/testing/')
  await visit(page, `${site.origin}/tracks/one-day/`)
  expect(await wayOnFrom('errors')).toBe('/recipes/logging/')
})

test('a failed download of TypeScript is said, and costs no pass', async ({
  page,
  site,
  complaints,
}) => {
  await page.route('**/engine/types-*', (route) => route.abort())
  await engines.browser({ page, site }, exercisePath)
  await typeCode(page, solution)
  await buttonIn(page, 'Check').click()
  await expect(page.locator('.check')).toContainText(/Passed.*The types were not checked/)
  for (const complaint of complaints.splice(0)) expect(complaint).toContain('ERR_FAILED')
})

test('on a wide screen, the task, the editor and the result are in view together', async ({
  page,
  site,
}) => {
  await engines.browser({ page, site }, exercisePath)
  const editor = page.locator('.answer .cm-editor')
  await buttonIn(page, 'Check').click()
  await expect(page.locator('.check .diff')).toBeVisible()
  for (const task of [page.locator('h1'), page.locator('#solution')]) {
    await task.scrollIntoViewIfNeeded()
    for (const part of [task, editor, page.locator('.check .diff')]) {
      await expect(part).toBeInViewport({ ratio: 0.9 })
    }
    const { x, width } = await task.boundingBox()
    expect(x + width).toBeLessThanOrEqual((await editor.boundingBox()).x)
  }
})

test("so are a recipe's code and its transcript, while it is being edited", async ({
  page,
  site,
}) => {
  await visit(page, `${site.origin}/recipes/routing/`)
  const transcript = page.locator('.transcript[data-server="server.ts"]').first()
  const editor = page.locator('.cm-editor')
  await buttonIn(page, 'Edit server.ts').first().click()
  await expect(editor).toBeInViewport({ ratio: 1 })
  await expect(buttonIn(transcript, 'Run')).toBeInViewport()
  const { x, width } = await transcript.boundingBox()
  expect(x + width).toBeLessThanOrEqual((await editor.boundingBox()).x)

  await buttonIn(page, 'Close server.ts').click()
  await expect(buttonIn(page, 'Edit server.ts').first()).toBeInViewport()
  await expect(page.locator('.right-sidebar')).toBeVisible()

  const folded = page.locator('.folded-file', { hasText: 'target.ts' })
  await folded.locator('summary').click()
  await buttonIn(folded, 'Edit target.ts').click()
  await expect(page.locator('.right-sidebar')).toBeHidden()
  await folded.locator('summary').click()
  await expect(page.locator('.right-sidebar')).toBeVisible()
})
