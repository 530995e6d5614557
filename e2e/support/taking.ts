// What a visitor does with a page's "Use it in your project".
import { readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { finish, writeTree } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { runBlock } from '../../scripts/core/terminals/run-block.ts'
import { linkPackages } from '../../scripts/runner/scratch.ts'
import { Session } from '../../scripts/runner/session.ts'
import { packageRoot } from '../../scripts/support/paths.ts'
import { readPage } from '../../scripts/transcript/parse.ts'
import { expect } from './fixtures.ts'

export async function succeed(t, options, command, ...args) {
  const env = { no_proxy: 'localhost', ...options.env }
  const { code, output } = await finish(startProcess(t, command, args, { ...options, env }))
  expect(code, output).toBe(0)
  return output
}

export const tsc = join(packageRoot, 'node_modules/typescript/bin/tsc')

export function newProject(t) {
  const cwd = join(realpathSync(scratchFolder(t)), 'my app')
  writeTree(cwd, { 'package.json': '{ "type": "module" }' })
  return cwd
}

/** `tsc --init`, with the two settings that the pages ask for. */
export async function initTypeScript(t, cwd, more = '') {
  await succeed(t, { cwd }, process.execPath, tsc, '--init')
  const file = join(cwd, 'tsconfig.json')
  const settings = `"types": ["node"], "rewriteRelativeImportExtensions": true, ${more}`
  writeFileSync(file, readFileSync(file, 'utf8').replace('"types": [],', settings))
}

/** Links the packages of these `npm install` lines rather than fetching them. */
export function linkInstalls(cwd, lines) {
  const words = lines.flatMap((line) => line.replace(/^npm install( --save-dev)? /, '').split(' '))
  linkPackages(
    cwd,
    words.map((word) => word.replace(/(?<=.)@.*/, '')),
  )
}

/** Saves the wiring that the page shows, and resolves with the section's commands. */
export async function readSection(page, { origin }, name, folder) {
  await page.goto(`${origin}/recipes/${name}/`)
  await page.locator('html[data-live]').waitFor()
  for (const figure of await page.locator('.source[data-file^=usage]:not(details *)').all()) {
    const file = await figure.getAttribute('data-file')
    writeFileSync(join(folder, file), await figure.locator('pre').textContent())
  }
  const section = page.locator('.take')
  return {
    lines: (await section.locator('pre').textContent()).split('\n'),
    shadcn: await section.locator('p code', { hasText: 'shadcn' }).textContent(),
  }
}

/** Runs the page's transcripts for usage.ts against this entry file, in the reader's folder. */
export async function expectWiringToWork(recipe, folder, entry = 'usage.ts') {
  const blocks = readPage(recipe.pageFile).blocks.filter(({ server }) => server === 'usage.ts')
  expect(blocks).not.toEqual([])
  await using session = await Session.start(recipe, { folder, entry })
  for (const block of blocks) expect((await runBlock(session, block)).problems).toEqual([])
}
