// Both engines side by side, for comparing what they make of the same files and commands.
import { join } from 'node:path'
import { build } from 'esbuild'
import { serve } from '#testing/http'
import { readRecipeFiles } from '../../scripts/catalogue/files.ts'
import { loadRecipe } from '../../scripts/catalogue/recipes.ts'
import { listen } from '../../scripts/core/terminals/run-block.ts'
import { Session } from '../../scripts/runner/session.ts'
import { buildAssets } from '../../site/engine/build/assets.ts'
import { describeProjects, packagesToShip } from '../../site/engine/build/projects.ts'
import { test as base, expect } from '../support/fixtures.ts'

export async function serveEngine(t) {
  const assets = await buildAssets(packagesToShip())
  const { index, output } = describeProjects(assets)
  const entryPoints = [join(import.meta.dirname, 'page.ts')]
  const [script] = (await build({ entryPoints, bundle: true, write: false })).outputFiles
  const files = new Map([...assets.output, ...output, ['page.js', script.text]])
  const { url } = await serve(t, (req, res) => {
    res.setHeader('Content-Type', req.url === '/' ? 'text/html' : 'text/javascript; charset=utf-8')
    res.end(files.get(req.url.slice(1)) ?? '<!doctype html><body><script src="/page.js"></script>')
  })
  return { url, index }
}

export const test = base.extend({
  engineSite: [async ({ workerT }, use) => use(await serveEngine(workerT)), { scope: 'worker' }],

  /** Starts hello-server's session with more files, and resolves with a way to type into it. */
  inBrowser: async ({ page, engineSite }, use) => {
    await page.goto(engineSite.url)
    await use(async (files, options) => {
      const { url } = engineSite.index['recipes/hello-server']
      await page.evaluate((given) => engine.open(given), { url, files, ...options })
      return (command) => page.evaluate((text) => engine.type(text), command)
    })
  },

  inRealNode: async ({ t }, use) =>
    use(async (more) => {
      const recipe = loadRecipe('hello-server')
      const files = new Map([...readRecipeFiles(recipe), ...Object.entries(more)])
      const session = await Session.start(recipe, { files })
      t.after(() => session.close())
      // The runner's own options change how Node loads a program.
      await session.shell.run('unset NODE_OPTIONS')
      return async (command) => {
        listen(session)
        const outcome = await session.shell.run(command)
        return { ...outcome, output: session.sandbox.asDocumented(session.shell.take()) }
      }
    }),

  /** Requires the same output and exit code from both engines, for each command. */
  compare: ({ inBrowser, inRealNode }, use) =>
    use(async (files, commands) => {
      const engines = await Promise.all([inBrowser(files), inRealNode(files)])
      for (const command of commands) {
        const [imitated, real] = (await Promise.all(engines.map((type) => type(command)))).map(
          withoutTraces,
        )
        expect(real.output, `${command} must print something`).not.toBe('')
        expect.soft(imitated.output, command).toBe(real.output)
        expect.soft(imitated.status, command).toBe(real.status)
      }
    }),
})

/** Process ids differ from run to run, and the frames of a trace from engine to engine. */
function withoutTraces({ output, ...rest }) {
  const text = output
    .replace(/^node:internal.*\n.*\n *\^\n\n/m, '')
    .replace(/\n +(at .*?|\.\.\. \d+ lines matching .*?)( \{|,)?$/gm, '$2')
  return { ...rest, output: text.replace(/\(node:\d+\)/g, '(node:PID)') }
}

export { expect }
