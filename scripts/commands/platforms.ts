import { parseArgs } from 'node:util'
import { publishingSettings } from '../serving/build.ts'
import { runTool, tools } from '../support/run-tool.ts'

export const help: string = `cookbook platforms [PATTERN]

Runs the slow checks of what readers may have in place of this machine's programs: Node 22 and 24,
a newer curl, zsh, Firefox, shadcn, and each way of installing. It downloads what it needs.

  PATTERN  only the checks whose titles match, such as "Node 22"`

export async function run(args: string[]): Promise<number> {
  const { positionals } = parseArgs({ args, allowPositionals: true })
  for (const name of publishingSettings) delete process.env[name]
  const only = positionals.length > 0 ? ['--grep', positionals.join(' ')] : []
  return (
    (await runTool(['testing/provide.ts', 'platforms'])) ||
    (await runTool([tools.playwright, 'test', '--project=platforms', ...only]))
  )
}
