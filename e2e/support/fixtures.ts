import { test as base, expect } from '@playwright/test'
import { startCookbook } from '#testing/cookbook'
import { scratchFolder } from '#testing/process'
import { inCi } from '../../scripts/commands/command.ts'
import { missingService } from '../../scripts/runner/requirements.ts'
import { reportFile } from '../../scripts/verify/report.ts'

export { expect }

export const coreSix = ['routing', 'logging', 'gzip', 'timeouts', 'sse', 'worker-pool']

/** Stands in for node:test's `t`, which the helpers in testing/ take. */
// biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
async function cleanUp({}, use) {
  await using stack = new AsyncDisposableStack()
  await use({ after: (work) => stack.defer(work) })
}

/** The report is one of the site's inputs. From another folder, `start` would miss it and rebuild. */
export const asBuilt = { COOKBOOK_REPORT: reportFile() }

export async function startSite(
  t,
  { args = ['start', '--port', '0'], workspace = scratchFolder(t), env, ...options } = {},
) {
  const temporary = scratchFolder(t)
  const settings = {
    ...(!options.bin && asBuilt),
    COOKBOOK_WORKSPACE: workspace,
    TMPDIR: temporary,
    ...env,
  }
  const started = startCookbook(t, args, { ...options, env: settings })
  const [, origin, port, token] = await started.printed(
    /(http:\/\/localhost:(\d+))\/\?token=(\w+)\n/,
  )
  return { ...started, origin, port: Number(port), token, workspace }
}

export async function openLive(page, { origin, token }, path) {
  await page.goto(`${origin}${path}?token=${token}`)
  await page.locator('html[data-live]').waitFor()
}

export const buttonIn = (scope, name) => scope.getByRole('button', { name, exact: true })

export async function typeCode(page, text) {
  await page.locator('.cm-content').click()
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.insertText(text)
}

/** Without its service a recipe is reported as not run. In CI it runs, and fails. */
export function skipWithoutService(recipe) {
  base.skip(Boolean(missingService(recipe)) && !inCi(), missingService(recipe))
}

export const test = base.extend({
  t: cleanUp,
  workerT: [cleanUp, { scope: 'worker' }],
  /** One `cookbook start`, for tests that change nothing in its workspace. */
  site: [async ({ workerT }, use) => use(await startSite(workerT)), { scope: 'worker' }],
  /** Console errors and outside requests. Any that a test leaves in the list fail it. */
  complaints: async ({ context }, use) => {
    const complaints = []
    context.on(
      'console',
      (message) => message.type() === 'error' && complaints.push(message.text()),
    )
    context.on('weberror', (error) => complaints.push(error.error().message))
    context.on('request', (request) => {
      const { hostname } = new URL(request.url())
      if (!['localhost', '127.0.0.1', ''].includes(hostname)) complaints.push(request.url())
    })
    await use(complaints)
    expect(complaints).toEqual([])
  },
  page: async ({ page, complaints: _ }, use) => use(page),
})
