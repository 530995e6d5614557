import { parseArgs } from 'node:util'
import { CookbookError } from '../core/text/errors.ts'
import { runTool } from '../support/run-tool.ts'

export const help: string = `cookbook soak [NAME…] [--seconds N]

Drives recipes on loopback with normal, slow, stalled and aborting clients, 40 and then 400 at once,
and with input past their limits. Each must answer rightly and let go of everything afterwards.
Without a NAME, it takes every recipe that has a file in bench/soak/scenarios/.

  --seconds N  how long each of the two loads lasts (default 10, at most 600)`

export function run(args: string[]): Promise<number> {
  const { values, positionals: names } = parseArgs({
    args,
    allowPositionals: true,
    options: { seconds: { type: 'string', default: '10' } },
  })
  const seconds = Number(values.seconds)
  if (!(seconds > 0 && seconds <= 600)) {
    throw new CookbookError(`--seconds takes a number up to 600, not "${values.seconds}".`)
  }
  return runTool(['bench/soak/run.ts', JSON.stringify({ names, seconds })])
}
