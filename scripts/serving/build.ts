import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hashFiles, listFiles } from '../catalogue/files.ts'
import { loadRecipes } from '../catalogue/recipes.ts'
import { CookbookError } from '../core/text/errors.ts'
import { packageRoot, recipesFolder } from '../support/paths.ts'
import { runTool, tools } from '../support/run-tool.ts'
import { reportFile } from '../verify/report.ts'

const sources = [
  'astro.config.mjs',
  'package-lock.json',
  'LICENSE',
  'site',
  'scripts',
  'tracks',
  'bench',
]

export const publishingSettings = ['COOKBOOK_SITE_URL', 'COOKBOOK_BASE', 'COOKBOOK_REPOSITORY']

export function siteFolder(): string {
  return join(packageRoot, 'dist')
}

/** Builds the site. With `ifStale`, only when something that it is made from has changed. */
export async function buildSite({ ifStale = false } = {}): Promise<void> {
  const stampFile = join(siteFolder(), '.stamp')
  const stamp = hashInputs()
  if (ifStale && existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return

  // The browser engine is made from the Node that builds it, and knows only this one's insides.
  if (Number.parseInt(process.versions.node, 10) < 26) {
    throw new CookbookError(
      `Building the site takes Node 26.7 or later, and this is ${process.version}. "recipe", "verify", "eject" and "workshop" work without it.`,
    )
  }
  // Bad front matter is reported here in one line, rather than by Astro with a stack trace.
  console.error(`Building the site from ${loadRecipes().length} recipes`)
  const started = performance.now()
  const env = { COOKBOOK_RECIPES: recipesFolder(), COOKBOOK_REPORT: reportFile() }
  const args = ['--disable-warning=ExperimentalWarning', tools.astro, 'build', '--force']
  if ((await runTool(args, env, showProgress)) !== 0) {
    throw new CookbookError('The site did not build. The cause is above.')
  }
  writeFileSync(stampFile, stamp)
  console.error(`Built in ${Math.round((performance.now() - started) / 1000)} s`)
}

/** Astro prints a line for each page. Its errors go to standard error, so they are not held back. */
function showProgress(line: string): void {
  // Astro's warning that --force has cleared a cache is nothing to act on.
  if (line.includes('[WARN]') && !line.endsWith('(force)')) console.error(line)
  else if (line.includes('Building static entrypoints')) console.error('  1/2 Bundling the code')
  else if (line.includes('generating static routes')) console.error('  2/2 Writing the pages')
}

function hashInputs(): string {
  const roots = [...sources.map((path) => join(packageRoot, path)), recipesFolder(), reportFile()]
  const contents = roots.filter(existsSync).flatMap((root): [string, Buffer][] => {
    const paths = statSync(root).isFile() ? [''] : listFiles(root)
    return paths
      .filter((path) => !/\.(test|spec)\.ts$/.test(path))
      .map((path) => [join(root, path), readFileSync(join(root, path))])
  })
  return hashFiles(
    new Map([
      ['settings', Buffer.from(publishingSettings.map((name) => process.env[name]).join())],
      ...contents,
    ]),
  )
}
