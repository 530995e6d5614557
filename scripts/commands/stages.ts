import { styleText } from 'node:util'
import { publishingSettings } from '../serving/build.ts'

/** By title. Each resolves with an exit code. */
export type Stages = Record<string, () => Promise<number>>

/** Stops at the first that fails. */
export async function runStages(stages: Stages): Promise<number> {
  for (const name of publishingSettings) delete process.env[name]
  const all = Object.entries(stages)
  for (const [index, [title, stage]] of all.entries()) {
    console.log(styleText('bold', `\n[${index + 1}/${all.length}] ${title}`))
    const code = await stage()
    if (code !== 0) return code
  }
  return 0
}
