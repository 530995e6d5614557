import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { serverWith, writeTree } from '#testing/cookbook'
import { listFiles } from '../../scripts/catalogue/files.ts'
import { loadRecipe } from '../../scripts/catalogue/recipes.ts'
import { buttonIn, expect, openLive, startSite, test, typeCode } from '../support/fixtures.ts'

const shippedFile = join(loadRecipe('routing').folder, 'server.ts')
const shipped = readFileSync(shippedFile, 'utf8')
const edited = shipped.replace('User $', 'Membre é $')
const copy = 'recipes/routing/server.ts'

async function openEditor(page, site) {
  await openLive(page, site, '/recipes/routing/')
  await buttonIn(page, 'Edit server.ts').first().click()
  const block = page.locator('.transcript[data-server="server.ts"]').first()
  return {
    block,
    status: page.locator('.editor').getByRole('status'),
    read: (path) => readFileSync(join(site.workspace, path), 'utf8'),
    async save(text) {
      await typeCode(page, text)
      await buttonIn(page, 'Save').click()
    },
    async run(verdict) {
      await buttonIn(block, 'Run').click()
      await expect(block.getByRole('status')).toHaveText(verdict)
    },
  }
}

const backupsOf = ({ workspace }) =>
  listFiles(workspace)
    .filter((path) => /^backups\/.*\/server\.ts$/.test(path))
    .map((path) => readFileSync(join(workspace, path), 'utf8'))

test('edit, run, restart and reset', async ({ page, t }) => {
  const first = await startSite(t)
  const { block, status, read, save, run } = await openEditor(page, first)
  await save(edited)
  await expect(status).toHaveText('Saved. The server has restarted')
  expect(read(copy)).toBe(edited)
  expect(readFileSync(shippedFile, 'utf8')).toBe(shipped)
  await run('Your edits change the output')
  await expect(block.locator('.diff')).toContainText('- User 42\n+ Membre é 42')

  first.child.kill('SIGINT')
  await expect(buttonIn(page, 'Run')).toHaveCount(0)
  const second = await startSite(t, { workspace: first.workspace })
  await openEditor(page, second)
  await page.reload()
  await expect(page.locator('.workbench')).toContainText('Edited.')
  await buttonIn(page, 'Show diff').click()
  await expect(page.locator('.workbench .extra')).toContainText('Membre é')
  await buttonIn(page, 'Reset').click()
  await expect(page.locator('.workbench')).toContainText('Back to the original')
  expect(backupsOf(second)).toEqual([edited])
  await run('Matches the page')
})

test('a syntax error and a crash show their file and line', async ({ page, t }) => {
  const { block, status, save, run } = await openEditor(page, await startSite(t))
  await save('\n\nlet = =\n')
  await expect(page.locator('.editor .problem p')).toHaveText(/^server\.ts:3: SyntaxError/)
  await save(serverWith('null.boom'))
  await expect(status).toHaveText('Saved. The server has restarted')
  await run('Differs from the page')
  await expect(block.locator('.problem p').first()).toHaveText(/^server\.ts:3: TypeError/)
})

test('an endless loop can be stopped and mended', async ({ page, t }) => {
  const { block, status, save, run } = await openEditor(page, await startSite(t))
  await save(serverWith("console.log('spinning'); for (;;);"))
  await expect(status).toHaveText('Saved. The server has restarted')
  await buttonIn(block, 'Run').click()
  await expect(block).toContainText('spinning')
  await buttonIn(block, 'Stop').click()
  await expect(block.getByRole('status')).toHaveText('Stopped')
  await save(shipped)
  await run('Matches the page')
})

test('a change from another editor reaches the page, and is never lost', async ({ page, t }) => {
  const site = await startSite(t)
  const { status, read, save } = await openEditor(page, site)
  await expect(page.locator('.cm-content')).toContainText('createServer')
  writeTree(site.workspace, { [copy]: `// first outside\n${shipped}` })
  await expect(page.locator('.cm-content')).toContainText('first outside')

  await typeCode(page, '// typing')
  writeTree(site.workspace, { [copy]: '// second outside\n' })
  await expect(status).toContainText('changed elsewhere')
  await save(edited)
  await expect(status).toContainText('changed elsewhere')
  expect(read(copy)).toBe('// second outside\n')

  await buttonIn(page, 'Save mine over it').click()
  await expect(status).toHaveText('Saved. The server has restarted')
  expect([read(copy), backupsOf(site)]).toEqual([edited, ['// second outside\n']])
})
