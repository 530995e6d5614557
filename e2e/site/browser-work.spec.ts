// What a visitor's work goes through: storage, other tabs, downloads, loading and shared links.

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { unzipSync, zipSync } from 'fflate'
import { cookbook, writeTree } from '#testing/cookbook'
import { scratchFolder } from '#testing/process'
import { answerFiles, loadExercise } from '../../scripts/workshop/exercises.ts'
import { buttonIn, expect, openLive, startSite, test, typeCode } from '../support/fixtures.ts'
import { edit, pressRun, send, visit } from '../support/visitor.ts'

const fixtures = join(import.meta.dirname, '../fixtures')
const original = readFileSync(join(import.meta.dirname, '../../recipes/routing/server.ts'), 'utf8')
const saying = (word) => original.replace('`User ', `\`${word} `)
const exercise = loadExercise('routing')
const saved = 'Saved. The server has restarted'

const bar = (page) => page.locator('.workbench')
const blocks = (page) => page.locator('.transcript[data-server="server.ts"]')
const firstBlock = (page) => blocks(page).first()
const stored = (page) => page.evaluate(() => ({ ...localStorage }))
const tick = (page) =>
  page.getByRole('link', { name: exercise.title }).getByRole('img', { name: 'done' })

async function expectToSay(page, words) {
  await pressRun(firstBlock(page))
  await expect(firstBlock(page).getByLabel('Live output')).toContainText(`${words} 42`)
}

async function download(page) {
  await buttonIn(page, 'Your work').click()
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    buttonIn(page, 'Download').click(),
  ])
  return readFileSync(await file.path())
}

async function load(page, label, files) {
  if (!(await buttonIn(page, label).isVisible())) await buttonIn(page, 'Your work').click()
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    buttonIn(page, label).click(),
  ])
  await chooser.setFiles(files)
}

const asZip = (buffer) => ({
  name: 'work.zip',
  mimeType: 'application/zip',
  buffer: Buffer.from(buffer),
})

test('work survives a reload, and opens in the local tool and in another browser', async ({
  page,
  site,
  t,
}) => {
  await visit(page, `${site.origin}/recipes/routing/exercise/`)
  await buttonIn(page, 'Show a hint').click()
  await edit(page, String(answerFiles(exercise.recipe, 'solution').get('server.ts')))
  await buttonIn(page, 'Check').click()
  await expect(tick(page)).toBeVisible()
  await visit(page, `${site.origin}/recipes/routing/`)
  expect(await edit(page, saying('Membre é'))).toBe(saved)
  await page.reload()
  await expect(bar(page)).toContainText('Edited.')
  await expectToSay(page, 'Membre é')

  const zip = await download(page)
  const folder = scratchFolder(t)
  const entries = Object.entries(unzipSync(zip)).filter(([path]) => !path.endsWith('/'))
  writeTree(folder, Object.fromEntries(entries))
  const workspace = join(folder, 'cookbook-workspace')
  const local = (...args) =>
    cookbook(t, ['workshop', ...args], { env: { COOKBOOK_WORKSPACE: workspace } })
  expect((await local('check', 'routing')).code).toBe(0)
  expect((await local('hint', 'routing')).output).toContain('Hint 2 of 3')

  await page.evaluate(() => localStorage.clear())
  await page.reload()
  await expect(bar(page)).toContainText('Live.')
  await load(page, 'Load a zip', asZip(zip))
  await expect(tick(page)).toBeVisible()
  await expectToSay(page, 'Membre é')

  await buttonIn(page, 'Reset').click()
  await expect(bar(page)).toContainText('Your edits are under Backups')
  expect(Object.values(await stored(page))).toContain(saying('Membre é'))
  expect(await pressRun(firstBlock(page))).toEqual(['Matches the page'])
})

// Never change this fixture. A new format adds a fixture of its own beside it.
test('browser storage of format 1 opens whole', async ({ page, site }) => {
  const items = JSON.parse(readFileSync(join(fixtures, 'browser-storage-1.json'), 'utf8'))
  await visit(page, `${site.origin}/`)
  await page.evaluate((given) => Object.assign(localStorage, given), items)
  await visit(page, `${site.origin}/recipes/routing/`)
  await expect(tick(page)).toBeVisible()
  await expectToSay(page, 'Membre é')
  await visit(page, `${site.origin}/recipes/routing/exercise/`)
  await expect(page.locator('.hints summary:visible')).toHaveCount(1)
  await buttonIn(page, 'Check').click()
  await expect(page.locator('.check .verdict')).toContainText('Passed')
  expect(await stored(page)).toMatchObject(items)
})

test("the local tool's folder loads, and what it replaces is kept", async ({ page, site }) => {
  await visit(page, `${site.origin}/recipes/routing/`)
  await edit(page, saying('Mine'))
  await load(page, 'Load a folder', join(fixtures, 'workspace-format-1'))
  await expect(bar(page)).toContainText(/Loaded 11 files\. They replaced \d+ files? of yours/)
  await expect(tick(page)).toBeVisible()
  await expectToSay(page, 'Membre é')
  expect(Object.values(await stored(page))).toContain(saying('Mine'))

  const before = await stored(page)
  const text = (content) => Buffer.from(content)
  for (const [bytes, message] of [
    [text('Not a zip'), 'work.zip is not a zip file'],
    [zipSync({ 'photo.txt': text('a') }), 'there is no cookbook-workspace'],
    [zipSync({ 'recipes/gzip/a.ts': Buffer.of(0xe9) }), 'recipes/gzip/a.ts: it is not valid UTF-8'],
    [zipSync({ 'progress.json': text('{"version":2}') }), 'format 2'],
    [zipSync({ 'recipes/gzip/a.ts': Buffer.alloc(2e7) }), 'more than a browser can store'],
  ]) {
    await load(page, 'Load a zip', asZip(bytes))
    await expect(bar(page)).toContainText(message)
  }
  expect(await stored(page)).toEqual(before)

  // As Windows and macOS make them.
  const windows = Buffer.from(`\ufeff${saying('Größe').replaceAll('\n', '\r\n')}`, 'utf16le')
  const files = {
    'My work\\recipes\\routing\\server.ts': windows,
    '__MACOSX/recipes/routing/._a.ts': Buffer.of(255),
    'recipes/routing/a.png': text('a'),
  }
  await load(page, 'Load a zip', asZip(zipSync(files)))
  await expect(bar(page)).toContainText(/Loaded 1 file\..*Left out 1 file:recipes\/routing\/a\.png/)
  await expectToSay(page, 'Größe')
})

test("a clone's zip gives its workspace, and a bad file does not block the rest", async ({
  page,
  site,
}) => {
  const files = {
    'clone/cookbook-workspace/recipes/routing/server.ts': saying('Mine'),
    'clone/cookbook-workspace/recipes/gzip/server.ts': 'Soon to be damaged',
    'clone/cookbook-workspace/playground/server.ts': '// Zoë',
    'clone/cookbook-workspace/progress.json': '{',
    'clone/recipes/routing/index.mdx': '',
    'clone/recipes/routing/server.ts': original,
  }
  const zip = (some) => {
    const entries = some.map(([path, text]) => [path, Buffer.from(text)])
    return Buffer.from(zipSync(Object.fromEntries(entries), { level: 0 }))
  }
  const damaged = zip(Object.entries(files))
  damaged[damaged.indexOf('Soon')]++
  await visit(page, `${site.origin}/recipes/routing/`)
  await load(page, 'Load a zip', asZip(zip(Object.entries(files).slice(4))))
  await expect(bar(page)).toContainText('there is no cookbook-workspace')
  await load(page, 'Load a zip', asZip(damaged))
  await expect(bar(page)).toContainText(
    /Loaded 2 files.*Left out 2 files:recipes\/gzip\/server.ts: it is damaged.*progress.json is damaged/s,
  )
  expect(await stored(page)).toMatchObject({ 'cookbook:/:playground/server.ts': '// Zoë' })
  await expectToSay(page, 'Mine')
})

test('a download needs no network, and has typing that is in conflict', async ({
  page,
  context,
  site,
}) => {
  const other = await context.newPage()
  for (const tab of [page, other]) await visit(tab, `${site.origin}/recipes/routing/`)
  await page.route('**/engine/types-*', () => {})
  await edit(page, saying('First'))
  await typeCode(page, saying('Typing'))
  await edit(other, saying('Second'))
  await expect(page.locator('.editor-bar')).toContainText('changed elsewhere')
  await context.setOffline(true)
  const texts = Object.values(unzipSync(await download(page))).map((it) => String(Buffer.from(it)))
  expect(texts).toEqual(expect.arrayContaining([saying('Typing'), saying('Second')]))
})

test('two tabs follow each other, and neither overwrites typing unasked', async ({
  page,
  context,
  site,
}) => {
  const other = await context.newPage()
  for (const tab of [page, other]) await visit(tab, `${site.origin}/recipes/routing/`)
  await edit(page, saying('First'))
  await expect(bar(other).locator('.extra')).toContainText('First')
  await expectToSay(other, 'First')

  await typeCode(page, saying('Typing'))
  await edit(other, saying('Second'))
  await expect(page.locator('.editor-bar')).toContainText('the file has changed elsewhere')
  await buttonIn(page, 'Save').click()
  expect(Object.values(await stored(other))).not.toContain(saying('Typing'))
  await buttonIn(page, 'Save mine over it').click()
  await expect(bar(other).locator('.extra')).toContainText('Typing')
  await expectToSay(other, 'Typing')
  expect(Object.values(await stored(other))).toContain(saying('Second'))
})

const troubles = {
  full() {
    // This fills it to the last few characters.
    for (let size = 2 ** 23, n = 0; size > 1; n++) {
      try {
        localStorage.setItem(`other ${n}`, 'x'.repeat(size))
      } catch {
        size /= 2
      }
    }
  },
  'from a newer version': () => {
    Object.assign(localStorage, {
      'cookbook:/:.format': '2',
      'cookbook:/:recipes/routing/server.ts': 'New',
    })
  },
}

for (const [trouble, arrange] of Object.entries(troubles)) {
  test(`storage that is ${trouble} is reported and kept, and the work can be downloaded`, async ({
    page,
    site,
  }) => {
    await visit(page, `${site.origin}/recipes/routing/`)
    await page.evaluate(arrange)
    const keysAndSizes = () =>
      page.evaluate(() =>
        Object.entries(localStorage)
          .map(([key, text]) => key + text.length)
          .sort(),
      )
    const before = await keysAndSizes()
    expect(await edit(page, saying('Unstored'))).toContain(trouble)
    await expect(bar(page)).toContainText('only until you leave this page')
    await expectToSay(page, 'Unstored')
    expect(await keysAndSizes()).toEqual(before)
    const files = unzipSync(await download(page))
    expect(String(Buffer.from(files['cookbook-workspace/recipes/routing/server.ts']))).toBe(
      saying('Unstored'),
    )
  })
}

test('storage that is blocked is reported, and the page still runs', async ({
  page,
  site,
  complaints,
}) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException('Access is denied for this document.', 'SecurityError')
    }
    if (top === self) Object.defineProperty(window, 'localStorage', { get })
  })
  await visit(page, `${site.origin}/recipes/routing/`)
  await expect(bar(page)).toContainText("blocks the site's storage")
  await edit(page, saying('Unstored'))
  await expectToSay(page, 'Unstored')
  // Starlight's own scripts, for the theme, do not expect this.
  for (const complaint of complaints.splice(0)) expect(complaint).toContain('Access is denied')
})

test('a shared link shows its changes, runs only when asked, and touches nothing', async ({
  page,
  context,
  t,
}) => {
  const site = await startSite(t)
  const marker = join(site.workspace, 'marker')
  const command = `curl localhost:3000/users/42; echo '<b>é</b>' > ${marker}`
  await visit(page, `${site.origin}/recipes/routing/`)
  await edit(page, saying('Shared'))
  await send(blocks(page).nth(1), command)
  await buttonIn(page, 'Share').click()
  const link = await page.getByLabel('Link to share').inputValue()
  await edit(page, saying('Mine'))

  // From now on this browser has the token, and its pages use the real processes.
  await openLive(page, site, '/recipes/routing/')
  await expect(page.locator('html')).toHaveAttribute('data-live', 'local')
  const before = await stored(page)
  const guest = await context.newPage()
  const sockets = []
  guest.on('websocket', (socket) => sockets.push(socket.url()))
  await visit(guest, link)
  await expect(bar(guest).locator('.extra')).toContainText('`Shared ')
  await expect(bar(guest)).toContainText(command)
  const block = blocks(guest).nth(1)
  await expect(block.locator('textarea')).toHaveValue(command)
  expect(guest.frames()).toHaveLength(1)

  await buttonIn(block, 'Send').click()
  await expect(block.getByLabel('Live output')).toContainText('Shared 42')
  expect(await edit(guest, saying('Changed'))).toMatch(
    /^Changed for this visit.*unless you keep it/,
  )
  await expectToSay(guest, 'Changed')
  expect([sockets, existsSync(marker), readdirSync(site.workspace)]).toEqual([[], false, []])
  expect(await stored(page)).toEqual(before)

  guest.once('dialog', (dialog) => dialog.accept())
  await guest.goto(link.slice(0, -20))
  await expect(bar(guest)).toContainText('damaged or cut short')
  await guest.getByRole('link', { name: 'Back to your own' }).click()
  await expect(guest.locator('html')).toHaveAttribute('data-live', 'local')

  await visit(guest, link)
  guest.once('dialog', (dialog) => dialog.message().includes('on this machine') && dialog.accept())
  await buttonIn(guest, 'Keep this version').click()
  await expect(guest.locator('html')).toHaveAttribute('data-live', 'local')
  const kept = readFileSync(join(site.workspace, 'recipes/routing/server.ts'), 'utf8')
  expect(kept).toBe(saying('Shared'))
})

test('a shared version can be kept, and is not left without a warning', async ({ page, site }) => {
  const own = `${site.origin}/recipes/routing/`
  await visit(page, own)
  await edit(page, saying('Shared'))
  await buttonIn(page, 'Share').click()
  const link = await page.getByLabel('Link to share').inputValue()
  await edit(page, saying('Mine'))
  await expect(page.getByLabel('Link to share')).toHaveCount(0)

  await page.goto(link)
  await expect(bar(page)).toContainText('Shared.')
  await page.goBack()
  await expect(bar(page)).toContainText('Edited.')
  await page.goForward()
  await expect(bar(page)).toContainText('Shared.')
  await page.locator('.right-sidebar').getByRole('link', { name: 'Why it works' }).click()
  await edit(page, saying('Changed'))
  // Playwright answers no.
  await Promise.all([
    page.waitForEvent('dialog').then((it) => it.dismiss()),
    page.evaluate(() => history.back()),
  ])
  await expect(page).toHaveURL(link)

  await buttonIn(page, 'Keep this version').click()
  await expect(bar(page)).toContainText('Edited.')
  await expectToSay(page, 'Changed')
  await buttonIn(page, 'Backups').click()
  await buttonIn(page, 'Restore').click()
  await expectToSay(page, 'Mine')
})

test('a link from before the page was rearranged opens at the same server', async ({
  page,
  site,
}) => {
  const early = { files: {}, block: 5, command: 'curl localhost:3000/USERS/me/' }
  const data = deflateSync(JSON.stringify(early)).toString('base64url')
  await page.goto(`${site.origin}/recipes/routing/#share-1=${data}`)
  await expect(
    page.locator('.transcript[data-server="with-express.ts"] textarea:visible'),
  ).toHaveValue(early.command)
})
