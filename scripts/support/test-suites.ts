// Which tests `test` runs. Every other one is `sweep`'s, so that CI leaves none out.
import { globSync } from 'node:fs'
import { packageRoot } from './paths.ts'
import { runTool } from './run-tool.ts'

export const quickUnitTests: string[] = [
  '{recipes,bench}/**/*.test.ts',
  'e2e/catalogue.test.ts',
  'scripts/{catalogue,core,transcript,workspace}/**/*.test.ts',
  'scripts/workshop/tracks.test.ts',
  'site/{browser,colouring,search,slides}/**/*.test.ts',
]

/** Playwright matches this against each test's file, title and tags. */
export const quickBrowserTests: RegExp =
  /@quick|\/(pages|browser|documented-output|reading|search|explore|edit|workshop|safety)\.spec\.ts/

export function otherUnitTests(): string[] {
  const all = '{recipes,scripts,bench,e2e,site}/**/*.test.ts'
  return globSync(all, { cwd: packageRoot, exclude: quickUnitTests })
}

export function runUnitTests(files: string[]): Promise<number> {
  // Most of them wait for sockets and processes, so more run at once than there are cores.
  const flags = ['--test-concurrency=4', '--test-timeout=180000', '--test-reporter=spec']
  return runTool(['--test', ...flags, ...files])
}
