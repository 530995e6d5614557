import type { Verdict } from '../dom.ts'
import type { RunResult } from './engine.ts'

/** A terminal's latest Run or typed command. */
export interface Run {
  isBlock: boolean
  hasJobs: boolean
  /** The fingerprint of the code that it ran. */
  code?: string
  isEdited?: boolean
  result?: RunResult
}

const otherOutput = ['wrong-output', 'wrong-log', 'failed-command']

/** Whether all that happened is that the reader's code answered differently, as it may well. */
export function isOwnDoing({ isEdited, result }: Run): boolean {
  const problems = result?.problems ?? []
  return (
    Boolean(isEdited) &&
    problems.length > 0 &&
    problems.every(({ kind }) => otherOutput.includes(kind))
  )
}

export function verdictFor(run: Run | undefined, code: string): Verdict {
  if (!run?.result) return [run ? 'Running…' : '']
  const { stopped, problems, status } = run.result
  if (stopped) return ['Stopped']
  if (run.code !== undefined && run.code !== code) return ['The code has changed since this ran']
  if (problems.length === 0)
    return run.isBlock ? ['Matches the page', 'good'] : [`Exit code ${status}`]
  if (isOwnDoing(run)) return ['Your edits change the output', 'changed']
  return [
    run.isBlock && problems.some(({ diff }) => diff) ? 'Differs from the page' : 'Failed',
    'bad',
  ]
}
