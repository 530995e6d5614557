// Playwright drives only its own build of Firefox, so Puppeteer drives the ordinary one.
import { launch } from 'puppeteer-core'
import { inCi } from '../../scripts/commands/command.ts'
import { findProgram } from '../../scripts/support/paths.ts'
import { coreSix, expect, test } from '../support/fixtures.ts'

const executablePath = findProgram('firefox-esr') ?? findProgram('firefox')

/** Runs in the page. Resolves with the verdict and the text of any problems. */
function pressRun(block) {
  const buttons = [...block.querySelectorAll('button')]
  buttons.find(({ textContent }) => textContent === 'Run').click()
  return new Promise((resolve) => {
    new MutationObserver(() => {
      const parts = block.querySelectorAll('.verdict:is(.good, .bad), .problem')
      if (parts.length > 0) resolve([...parts].map(({ textContent }) => textContent))
    }).observe(block, { subtree: true, childList: true })
  })
}

test('Run matches the page in Firefox, for the six core recipes', async ({ site, t }) => {
  test.skip(!executablePath && !inCi(), 'Needs Firefox.')
  test.setTimeout(900_000)
  const browser = await launch({ browser: 'firefox', executablePath, timeout: 120_000 })
  t.after(() => browser.close())
  const page = await browser.newPage()
  for (const name of coreSix) {
    await page.goto(`${site.origin}/recipes/${name}/`, { timeout: 120_000 })
    await page.waitForSelector('html[data-live=browser]')
    const blocks = await page.$$('.transcript:not(:has(.unavailable))')
    expect(blocks.length).toBeGreaterThan(3)
    for (const [index, block] of blocks.entries()) {
      expect
        .soft(await block.evaluate(pressRun), `${name}, block ${index}`)
        .toEqual(['Matches the page'])
    }
  }
})
