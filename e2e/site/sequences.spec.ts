// Seeded sequences of a reader's actions, each followed by a look at all that the page claims.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { constantFrom, sample } from 'fast-check'
import { serverWith, writeTree } from '#testing/cookbook'
import { listFiles } from '../../scripts/catalogue/files.ts'
import { loadRecipe } from '../../scripts/catalogue/recipes.ts'
import { buttonIn, expect, test, typeCode } from '../support/fixtures.ts'
import { engines } from '../support/visitor.ts'

const file = 'recipes/hello-server/server.ts'
const original = readFileSync(join(loadRecipe('hello-server').folder, 'server.ts'), 'utf8')
const isBroken = (text) => text.includes('let = =')
const wordOf = (text) => /Version \d+/.exec(text)?.[0]

/** What another tab or editor does to the stored work, and sees of it. */
const elsewhere = {
  local: async ({ workspace }) => ({
    write: (text) => writeTree(workspace, { [file]: text }),
    texts: () => listFiles(workspace).map((path) => readFileSync(join(workspace, path), 'utf8')),
  }),
  async browser({ origin }, page) {
    const other = await page.context().newPage()
    await other.goto(`${origin}/llms.txt`)
    await page.bringToFront()
    return {
      write: (text) =>
        other.evaluate((item) => localStorage.setItem(...item), [`cookbook:/:${file}`, text]),
      texts: () => page.evaluate(() => Object.values(localStorage)),
    }
  },
}

/** The model: what is saved, what is typed over it, and what must stay among the backups. */
class Model {
  saved = original
  draft
  ran
  kept = []
  #count = 0

  get text() {
    return this.draft?.text ?? this.saved
  }

  get clashes() {
    return this.draft !== undefined && this.draft.base !== this.saved
  }

  next(broken) {
    return serverWith(`res.end('Version ${++this.#count}\\n')${broken ? '; let = =' : ''}`)
  }

  save(overwrite) {
    if (this.clashes && !overwrite) return
    if (this.clashes && this.saved !== original) this.kept.push(this.saved)
    this.saved = this.text
    this.draft = undefined
  }
}

const type =
  (broken) =>
  async (model, { page }) => {
    model.draft = { base: model.draft?.base ?? model.saved, text: model.next(broken) }
    await typeCode(page, model.draft.text)
  }

/** Each returns false if it does not apply just now. */
const actions = {
  type: type(false),
  typeMistake: type(true),
  async save(model, { page, status }) {
    await buttonIn(page, 'Save').click()
    model.save()
    if (model.clashes) return
    await expect(status).toHaveText(isBroken(model.saved) ? /does not start/ : /has restarted/)
  },
  async saveAndResetAtOnce(model, view) {
    if (model.text === original) return false
    await view.page.locator('.cm-content').press('ControlOrMeta+s')
    await actions.reset(model, view)
  },
  async reset(model, { page }) {
    if (model.text === original) return false
    await buttonIn(page, 'Reset').click()
    model.save(true)
    model.kept.push(model.saved)
    model.saved = original
  },
  async restore(model, { page }) {
    const wanted = model.kept.at(-1)
    if (!wanted || wanted === model.saved) return false
    await buttonIn(page, 'Backups').click()
    const backup = page.locator('.backup', {
      has: page.locator('.extra', { hasText: `${wordOf(wanted)}\\n` }),
    })
    await buttonIn(backup.first(), 'Restore').click()
    model.save(true)
    if (model.saved !== original) model.kept.push(model.saved)
    model.saved = wanted
    await buttonIn(page, 'Backups').click()
  },
  async run(model, { block, verdict }) {
    await buttonIn(block, 'Run').click()
    model.save()
    model.ran = model.clashes ? undefined : model.text
    await expect(verdict).not.toHaveText('Running…')
    if (model.clashes) await expect(block).toContainText('Choose a version')
    else if (wordOf(model.text) && !isBroken(model.text)) {
      await expect(block.getByLabel('Live output')).toContainText(wordOf(model.text))
    }
  },
  async changeElsewhere(model, { other }) {
    model.saved = model.next(false)
    await other.write(model.saved)
  },
  async overwrite(model, { page }) {
    if (!model.clashes) return false
    await buttonIn(page, 'Save mine over it').click()
    model.save(true)
  },
  async giveWay(model, { page }) {
    if (!model.clashes) return false
    await buttonIn(page, 'Load that version').click()
    model.draft = undefined
  },
  async reload(model, { page }) {
    if (model.draft) return false
    await page.reload()
    await buttonIn(page, 'Edit server.ts').first().click()
    model.ran = undefined
  },
}

async function expectTruth(model, { page, status, verdict, other }) {
  const code = page.locator('.cm-content')
  if (model.text === original) await expect(code).not.toContainText('Version')
  else await expect(code).toContainText(`${wordOf(model.text)}\\n`)
  if (model.draft)
    await expect(status).toHaveText(model.clashes ? /changed elsewhere/ : 'Not saved yet')
  else await expect(status).not.toHaveText(/Not saved|Saving/)
  if (isBroken(model.text)) await expect(status).not.toHaveText(/restarted/)
  await expect(page.locator('.workbench strong')).toHaveText(
    model.saved === original ? 'Live.' : 'Edited.',
  )

  const own = isBroken(model.text) ? 'Failed' : 'Your edits change the output'
  const fresh = model.text === original ? 'Matches the page' : own
  if (model.ran)
    await expect(verdict).toHaveText(model.ran === model.text ? fresh : /has changed since/)
  const safe = [...model.kept, model.saved].filter((text) => text !== original)
  await expect.poll(other.texts).toEqual(expect.arrayContaining(safe))
}

for (const [engine, open] of Object.entries(engines)) {
  const seed = Number(process.env.SEQUENCE_SEED ?? { local: 1, browser: 2 }[engine])
  test(`${engine}: whatever the reader does, the page is true and loses nothing`, async ({
    page,
    site,
    t,
  }) => {
    await page.route('**/engine/types-*', () => {})
    const own = await open({ page, site, t }, '/recipes/hello-server/')
    const block = page.locator('.transcript[data-server="server.ts"]').first()
    const view = {
      page,
      block,
      verdict: block.getByRole('status'),
      status: page.locator('.editor').getByRole('status'),
      other: await elsewhere[engine](own, page),
    }
    await buttonIn(page, 'Edit server.ts').first().click()
    const model = new Model()
    const done = new Set()
    const names = constantFrom(...Object.keys(actions), 'type', 'changeElsewhere')
    // Chance alone seldom leaves a clash unsettled for long enough.
    const clashes = ['overwrite', 'giveWay'].flatMap((way) => ['type', 'changeElsewhere', way])
    const sequence = [...clashes, ...(await sample(names, { seed, numRuns: 70 }))]
    for (const [index, name] of sequence.entries()) {
      await test.step(`${index}: ${name}`, async () => {
        if ((await actions[name](model, view)) !== false) done.add(name)
        await expectTruth(model, view)
      })
    }
    expect([...done].sort()).toEqual(Object.keys(actions).sort())
  })
}
