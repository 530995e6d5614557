import { parseArgs } from 'node:util'
import { runTool, tools } from '../support/run-tool.ts'
import { otherUnitTests, runUnitTests } from '../support/test-suites.ts'
import { run as soak } from './soak.ts'
import { runStages } from './stages.ts'

export const help: string = `cookbook sweep [PATTERN]

Runs the slow checks that "test" leaves out: the command's own tests, the browser's imitated programs
against the real ones, every Run and exercise in both engines, ejecting, the proofs that a check can
fail, other Nodes, shells, installers and Firefox, and a short soak. It downloads what it needs.

  PATTERN  only the Playwright checks whose titles match, such as "Node 22"`

/** Between them, these have threads, processes, uploads, long responses and most of the pieces. */
const soaked = ['production-server', 'notes-app', 'cluster']

export function run(args: string[]): Promise<number> {
  const { positionals } = parseArgs({ args, allowPositionals: true })
  const isAll = positionals.length === 0
  const only = isAll ? [] : ['--grep', positionals.join(' ')]
  return runStages({
    'Browsers and the other programs that the checks use': () =>
      runTool(['testing/provide.ts', 'sweep']),
    ...(isAll && {
      'The command, and the imitated programs': () => runUnitTests(otherUnitTests()),
    }),
    'Every recipe in every way, and other platforms': () =>
      runTool([tools.playwright, 'test', '--project=sweep', '--project=platforms', ...only]),
    ...(isAll && { 'A short soak': () => soak([...soaked, '--seconds', '1']) }),
  })
}
