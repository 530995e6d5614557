import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { unzipSync } from 'fflate'
import { writeTree } from '#testing/cookbook'
import { scratchFolder, startServer } from '#testing/process'
import { linkPackages } from '../../scripts/runner/scratch.ts'
import { buttonIn, expect, test } from '../support/fixtures.ts'
import { succeed, tsc } from '../support/taking.ts'
import { edit, engines, send, visit } from '../support/visitor.ts'

const serverOn = (listen) => `import { createServer } from 'node:http'
import { z } from 'zod'
import { handleErrors } from './cookbook/shared/handle-errors.ts'
import { validate } from './cookbook/json-api/validate.ts'
import { greeting } from './lib/words.ts'

const server = createServer(handleErrors((req, res) => {
  res.end(greeting + validate(z.string().max(5), req.url) + '\\n')
})).listen(${listen})
`
const announcing = `Number(process.env.PORT), '127.0.0.1', () => {
  console.log('Listening on http://localhost:' + Object(server.address()).port)
}`

const terminal = (page) => page.locator('.transcript')

async function name(page, control, path) {
  await buttonIn(page, control).click()
  await page.getByLabel('File name').filter({ visible: true }).fill(path)
  await page.keyboard.press('Enter')
}

async function expectAnswer(page, command, text) {
  expect(await send(terminal(page), command)).toBe('Exit code 0')
  await expect(page.getByLabel('Live output').locator('.piece').last()).toContainText(text)
}

test.beforeEach(({ page }) => page.route('**/engine/types-*', () => {}))

for (const [engine, open] of Object.entries(engines)) {
  test(`${engine}: a server of the reader's own is written, shared and downloaded`, async ({
    page,
    site,
    t,
  }) => {
    await open({ page, site, t }, '/playground/')
    await buttonIn(page, 'Run').click()
    await expect(page.getByLabel('Live output')).toContainText('Hello')
    await expect(page.getByLabel('Live server log')).toContainText('GET /')

    await name(page, 'New file', '../words.ts')
    await expect(page.getByRole('alert').filter({ visible: true })).toContainText(
      "cannot be a file's name",
    )
    await page.keyboard.press('Escape')
    await name(page, 'New file', 'wrods.ts')
    await expect(page.getByLabel('Code of wrods.ts')).toBeFocused()
    await page.keyboard.insertText("export const greeting = 'Grüß dich '")
    await name(page, 'Rename', 'lib/words.ts')
    await expect(page.getByLabel('Code of lib/words.ts')).toContainText('Grüß dich')
    expect(await edit(page, serverOn('3000'))).toBe('Saved. The server has restarted')

    await page.reload()
    await page.locator('.cm-content').waitFor()
    await expectAnswer(page, 'curl localhost:3000/ann', 'Grüß dich /ann')
    await expectAnswer(page, 'curl localhost:3000/annabel', '"status":422')
    const client = "console.log(await (await fetch('http://localhost:3000/bo')).text())"
    await expectAnswer(page, `echo "${client}" > client.ts; node client.ts`, 'Grüß dich /bo')

    await buttonIn(page, 'Share').click()
    const guest = await page.context().newPage()
    await visit(guest, await page.getByLabel('Link to share').inputValue())
    await expectAnswer(guest, 'curl localhost:3000/cy', 'Grüß dich /cy')
    await guest.close()

    // This test may not take the machine's real port 3000.
    await edit(page, serverOn(announcing))
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      buttonIn(page, 'Download project').click(),
    ])
    const entries = Object.entries(unzipSync(readFileSync(await file.path())))
    const root = scratchFolder(t)
    writeTree(root, Object.fromEntries(entries.filter(([path]) => !path.endsWith('/'))))
    const cwd = join(root, 'my-server')
    const { dependencies, devDependencies } = JSON.parse(
      readFileSync(join(cwd, 'package.json'), 'utf8'),
    )
    expect(Object.keys(dependencies)).toEqual(['zod'])
    linkPackages(cwd, Object.keys({ ...dependencies, ...devDependencies }))
    const { url } = await startServer(t, pathToFileURL(join(cwd, 'server.ts')))
    expect(await (await fetch(`${url}/di`)).text()).toBe('Grüß dich /di\n')
    if (engine === 'local') await succeed(t, { cwd }, process.execPath, tsc)
  })

  test(`${engine}: it starts from a recipe, whose files can be deleted and brought back`, async ({
    page,
    site,
    t,
  }) => {
    await open({ page, site, t }, '/playground/')
    await page.getByLabel('Recipe', { exact: true }).selectOption('routing')
    await buttonIn(page, 'Start from it').click()
    await expect(page.locator('.start-from')).toContainText('You now have the files of routing')
    await expectAnswer(page, 'curl localhost:3000/users/7', 'User 7')

    await buttonIn(page, 'Edit router.ts').click()
    page.once('dialog', (dialog) => dialog.accept())
    await buttonIn(page, 'Delete').click()
    await expect(page.locator('[data-file="router.ts"]')).toHaveCount(0)
    expect(await send(terminal(page), 'curl localhost:3000/users/7')).toBe('Failed')
    await buttonIn(page, 'Backups').click()
    await buttonIn(page, 'Restore').click()
    await expectAnswer(page, 'curl localhost:3000/users/8', 'User 8')
  })
}

test("a file that is deleted from a recipe's copy stays deleted, in a shared link too", async ({
  page,
  site,
}) => {
  await visit(page, `${site.origin}/recipes/routing/`)
  const folded = page.locator('.folded-file', { hasText: 'target.ts' })
  await folded.locator('summary').click()
  await buttonIn(folded, 'Edit target.ts').click()
  page.once('dialog', (dialog) => dialog.accept())
  await buttonIn(page, 'Delete').click()
  await expect(folded).toContainText('Deleted')
  await buttonIn(page, 'Share').click()
  await page.goto(await page.getByLabel('Link to share').inputValue())
  await expect(page.locator('.workbench')).toContainText(/Shared.*target.ts is deleted/)
  const block = page.locator('.transcript[data-server="server.ts"]').first()
  await buttonIn(block, 'Run').click()
  await expect(block).toContainText(/Cannot find module.*target.ts/)
})
