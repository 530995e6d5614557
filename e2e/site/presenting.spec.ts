import { join } from 'node:path'
import { finish, launcher, plainEnv } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { inCi } from '../../scripts/commands/command.ts'
import { answerFiles } from '../../scripts/workshop/exercises.ts'
import { loadTrack, loadTracks } from '../../scripts/workshop/tracks.ts'
import { ownNetwork } from '../support/checkout.ts'
import { asBuilt, buttonIn, expect, openLive, test } from '../support/fixtures.ts'
import { send, visit } from '../support/visitor.ts'

test.use({ viewport: { width: 1280, height: 720 } })

const deckPath = '/tracks/ninety-minutes/slides/'
const { steps } = loadTrack('ninety-minutes')
const counter = (page) => page.locator('.counter')
const slideNumber = async (page) => Number.parseInt(await counter(page).textContent(), 10)

/** The slides on which something lies outside the screen, or in a box that cuts it off. */
async function misfits(page, url) {
  await page.goto(url)
  await page.locator('.counter:not(:empty)').waitFor()
  return page.locator('.slide').evaluateAll(async (slides) => {
    const found = []
    for (const [index, slide] of slides.entries()) {
      location.hash = index + 1
      await new Promise((drawn) => addEventListener('hashchange', drawn, { once: true }))
      const boxes = [slide, ...slide.querySelectorAll('.stage, .stage :is(figure, pre)')]
      const isCut = boxes.some(
        (box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1,
      )
      if (isCut || !slide.checkVisibility()) found.push(`${location.pathname}#${index + 1}`)
    }
    return found
  })
}

for (const [kind, all] of Object.entries({ tracks: loadTracks(), recipes: loadRecipes() })) {
  for (const { name } of all) {
    test(`${name}: every slide fits a projector`, async ({ page, site }) => {
      expect(await misfits(page, `${site.origin}/${kind}/${name}/slides/`)).toEqual([])
    })
  }
}

for (const track of loadTracks()) {
  test(`${track.name}: one deck has every step, at about a slide a minute of talk`, async ({
    page,
    site,
  }) => {
    await visit(page, `${site.origin}/tracks/${track.name}/slides/`)
    const counts = await page
      .locator('[id^="step-"]')
      .evaluateAll((all) => all.map((step) => step.querySelectorAll('.slide').length))
    expect(counts).toHaveLength(track.steps.length)
    for (const [index, { recipe, minutes, title }] of track.steps.entries()) {
      expect(counts[index], title).toBeGreaterThanOrEqual(recipe ? minutes / 2 : 1)
      expect(counts[index], title).toBeLessThanOrEqual(recipe ? minutes * 1.5 : 1)
    }
  })
}

test('output waits for the next key, and each slide has a URL', async ({ page, site }) => {
  await visit(page, `${site.origin}${deckPath}#step-2`)
  await expect(page.locator('.current h2')).toHaveText(steps[1].title)
  const output = page.locator('.current .documented .output').first()
  while ((await output.count()) === 0) await page.keyboard.press('ArrowRight')
  const number = await slideNumber(page)
  await page.reload()
  await expect(page.locator('.current .command').first()).toBeVisible()
  await expect(output).toBeHidden()

  await page.keyboard.press('ArrowRight')
  await expect(output).toBeVisible()
  expect(await slideNumber(page)).toBe(number)
  await page.keyboard.press('ArrowRight')
  await expect(page).toHaveURL(new RegExp(`/slides/#${number + 1}$`))
})

for (const engine of ['local', 'browser']) {
  test(`${engine}: Run pushes nothing off a slide, and a clicker works after the prompt`, async ({
    page,
    site,
  }) => {
    const path = '/recipes/routing/slides/'
    await (engine === 'local' ? openLive(page, site, path) : visit(page, site.origin + path))
    const block = page.locator('.current .transcript')
    while ((await block.count()) === 0) await page.keyboard.press('PageDown')
    await buttonIn(block, 'Run').click()
    await expect(block.getByText('Matches the page')).toBeInViewport({ ratio: 1 })
    expect(await send(block, 'seq 200')).toBe('Exit code 0')
    for (const part of ['h2', '.source', '.transcript', 'textarea']) {
      await expect(page.locator(`.current ${part}`).first()).toBeInViewport({ ratio: 0.99 })
    }

    const number = await slideNumber(page)
    await block.locator('textarea').press('ArrowRight')
    expect(await slideNumber(page)).toBe(number + 1)
    await page.keyboard.press('PageUp')
    await block.locator('textarea').fill('curl half-typed')
    await page.keyboard.press('ArrowLeft')
    expect(await slideNumber(page)).toBe(number)
    await page.keyboard.press('PageDown')
    expect(await slideNumber(page)).toBe(number + 1)
  })
}

test('a second window has the notes and the clock, and moves with the first', async ({
  page,
  site,
}) => {
  await page.context().clock.setFixedTime(new Date('2030-01-01T09:00:00Z'))
  await visit(page, `${site.origin}${deckPath}#step-3`)
  const { notes, start } = steps[2]
  const [said] = notes.split('`')
  await expect(page.getByText(said)).toBeHidden()
  const [speaker] = await Promise.all([page.waitForEvent('popup'), buttonIn(page, 'Notes').click()])
  await expect(speaker.locator('.said')).toContainText(said)
  await expect(speaker.locator('.timer strong')).toHaveText(`0:${start}:00`)
  await page.context().clock.setFixedTime(new Date('2030-01-01T09:15:05Z'))
  await expect(speaker.locator('.timer')).toContainText(/0:25:05.*3 min over/)

  await speaker.keyboard.press('ArrowRight')
  await expect(page.locator('.current h2')).toHaveText(steps[3].title)
  await page.keyboard.press('Home')
  await expect(counter(speaker)).toHaveText(/^1 \//)
})

test('the two windows agree after Back, a typed number, a reload and a third window', async ({
  page,
  site,
}) => {
  const url = site.origin + deckPath
  await visit(page, `${url}#step-3`)
  const task = await slideNumber(page)
  const [speaker] = await Promise.all([page.waitForEvent('popup'), buttonIn(page, 'Notes').click()])
  async function bothAt(number) {
    for (const each of [page, speaker])
      await expect(counter(each)).toHaveText(RegExp(`^${number} /`))
  }
  await bothAt(task)
  // The mouse has left the focus on Notes.
  await page.keyboard.press('Space')
  await bothAt(task + 1)
  await page.goBack()
  await bothAt(task)
  await page.goto(`${url}#2`)
  await bothAt(2)
  await speaker.keyboard.press('Space')
  await bothAt(3)
  await speaker.goBack()
  await bothAt(2)

  while ((await page.locator('.current.revealed').count()) === 0) await page.keyboard.press('Space')
  await speaker.reload()
  await expect(speaker.locator('.current')).toHaveClass(/revealed/)
  await page.goto(`${site.origin}/tracks/ninety-minutes/teaching/`)
  await page.locator('#step-3').getByText('Slides').click()
  await bothAt(task)

  const third = await page.context().newPage()
  await visit(third, `${url}#20`)
  await third.keyboard.press('End')
  await expect(third.locator('.current h2')).toHaveText('Now you can')
  await speaker.keyboard.press('Shift+Space')
  await bothAt(task - 1)
  await buttonIn(page, 'Previous').focus()
  await page.keyboard.press('Space')
  await bothAt(task - 2)
})

test('slides and handout say what to do, at the address that the room can open', async ({
  page,
  site,
}) => {
  const slide = page.locator('.current')
  await visit(page, `${site.origin}${deckPath}#step-1`)
  await expect(slide).toContainText(`Open ${site.origin}/tracks/ninety-minutes/`)
  await expect(slide.locator('li')).toHaveCount(steps[0].instructions.length)
  const warning = slide.getByText('works only on this computer')
  await expect(warning).toBeVisible()

  const answers = ['the front desk', 'room.test:4322/book/tracks/one-day/?token=secret']
  page.on('dialog', (dialog) => dialog.accept(answers.shift()))
  await buttonIn(slide, 'Set the room’s address').click()
  await expect(warning).toBeHidden()
  const room = 'http://room.test:4322/book/'
  await page.goto(`${site.origin}${deckPath}#step-3`)
  await expect(slide.locator('.address')).toHaveText(`${room}recipes/hello-server/exercise/`)
  await expect(slide).toContainText('press Check')
  await page.goto(`${site.origin}${deckPath}#step-${steps.length}`)
  await expect(slide).toContainText('“Download”')

  await visit(page, `${site.origin}/tracks/ninety-minutes/handout/`)
  const [recipe, exercise, next] = await page.locator('.handout article').all()
  await expect(recipe).toContainText('a port that is taken [1]')
  await expect(recipe.locator('.not-printed li').first()).toHaveText(
    `${room}recipes/hello-server/#the-port-is-already-in-use`,
  )
  await expect(exercise.locator('.address')).toHaveText(`${room}recipes/hello-server/exercise/`)
  await expect(exercise.locator('.source')).toContainText('// TODO')
  await expect(next.locator('.named-files [data-file="send-split.ts"]')).toBeVisible()
})

test('a track leads from page to page to its end, and each page leads back', async ({
  page,
  site,
}) => {
  const strip = page.getByRole('navigation', { name: 'Your course' })
  await visit(page, `${site.origin}/tracks/ninety-minutes/`)
  await page.locator('#step-2 a').click()
  for (const [index, { title, recipe, exercise }] of steps.entries()) {
    if (!recipe && !exercise) continue
    await expect(page.locator('h1')).toHaveText(title)
    await expect(strip.getByRole('link').first()).toHaveAttribute(
      'href',
      `/tracks/ninety-minutes/#step-${index + 1}`,
    )
    await (recipe ? page.locator('.way-on a:visible').first() : strip.locator('> a')).click()
  }
  await expect(page).toHaveURL(/\/tracks\/ninety-minutes\/finish\/$/)

  await visit(page, `${site.origin}/recipes/errors/`)
  await expect(page.locator('.pagination-links')).toBeHidden()
  await buttonIn(strip, 'Leave the course').click()
  await expect(page.locator('.way-on ul:visible')).toContainText('Try the exercise')
  await visit(page, `${site.origin}/recipes/routing/`)
  await expect(strip).toHaveCount(0)
})

test("no word runs into a link on a track's pages", async ({ site }) => {
  // Astro drops a line break that comes just before a tag.
  for (const path of ['', 'teaching/', 'handout/', 'finish/', 'slides/']) {
    const html = await (await fetch(`${site.origin}/tracks/ninety-minutes/${path}`)).text()
    expect(html.match(/\w+<(a href|span class="address")/g), path).toBeNull()
  }
})

test('a solution has a whole listing to copy', async ({ page, site }) => {
  const { name, recipe } = steps[2].exercise
  await visit(page, `${site.origin}/recipes/${name}/exercise/`)
  await page.getByText('Show the solution').click()
  const listing = page.locator('.solution .source')
  await expect(listing.getByRole('button', { name: 'Copy' })).toBeVisible()
  expect(await listing.locator('pre').textContent()).toBe(
    String(answerFiles(recipe, 'solution').get('server.ts')).trimEnd(),
  )
})

test("the page that learners follow has none of the teacher's notes", async ({ page, site }) => {
  const [trap] = steps[2].notes.split('`')
  await visit(page, `${site.origin}/tracks/ninety-minutes/teaching/`)
  await expect(page.locator('main')).toContainText(trap)
  for (const path of ['', 'handout/']) {
    expect(
      await (await fetch(`${site.origin}/tracks/ninety-minutes/${path}`)).text(),
    ).not.toContain(trap)
  }
})

test('a handout starts with set-up, and prints only what the track uses', async ({
  page,
  site,
}) => {
  const progress = {
    version: 1,
    exercises: { routing: { hints: 0, passedAt: '2030-01-01T09:00:00.000Z' } },
  }
  await visit(page, `${site.origin}/tracks/ninety-minutes/`)
  await page.evaluate(
    (text) => localStorage.setItem('cookbook:/:progress.json', text),
    JSON.stringify(progress),
  )
  await page.reload()
  await expect(page.locator('.schedule .done')).toHaveCount(1)

  await visit(page, `${site.origin}/tracks/ninety-minutes/handout/`)
  await page.emulateMedia({ media: 'print', colorScheme: 'dark' })
  await expect(page.locator('.handout h2').first()).toHaveText('Set-up')
  await expect(page.locator('.handout .snippet').first()).toContainText('check hello-server')
  const taught = steps.filter(({ recipe, exercise }) => recipe || exercise)
  await expect(page.locator('.chapter-title')).toContainText(taught.map(({ title }) => title))
  await expect(page.locator('.handout article').first().locator('> h3')).toHaveText(
    taught[0].sections.slice(1).map(({ heading }) => heading),
  )
  await expect(page.getByRole('button')).toHaveCount(0)
  await expect(page.locator('.notes, .solution, .done:visible')).toHaveCount(0)
  await expect(page.locator('.transcript .output').first()).toHaveCSS('color', 'rgb(0, 0, 0)')
})

test('--host shares the pages with the room, and not the runner', async ({ t }) => {
  test.skip(!ownNetwork && !inCi(), 'Needs Linux network namespaces and iproute2.')
  const script = join(import.meta.dirname, '../support/classroom.sh')
  const args = [...ownNetwork, 'bash', script, process.execPath, launcher]
  const { output } = await finish(
    startProcess(t, 'unshare', args, { cwd: scratchFolder(t), env: { ...plainEnv, ...asBuilt } }),
  )
  expect(output.trim().split('\n')).toEqual([
    'page from the room: 200',
    'runner from the room, on 4321: 000',
    'runner from the room, on 4322: 404',
    'runner from loopback: HTTP/1.1 101',
  ])
})
