// The verdict on an answer to an exercise, in words for a learner, in either engine.

import type { Block, Problem, ProblemKind } from '../blocks/types.ts'
import { checkBlocks, type Open } from './check-blocks.ts'
import { withCrashSite } from './crash-site.ts'
import { defaultLimits, type Limits } from './limits.ts'

/** An unfinished answer often never responds, so a learner waits less long than `verify` does. */
export const learnerLimits: Limits = { ...defaultLimits, timeMs: 10_000 }

const wordings: Partial<Record<ProblemKind, (problem: Problem) => string>> = {
  'wrong-output': () => 'Your server gave another answer than expected.',
  'wrong-log': () => 'Your server logged other lines than expected.',
  'failed-command': ({ detail }) =>
    `The command exited with ${detail}, which means that it failed.`,
  'slow-command': ({ message }) =>
    `${message} Check that every path through your code ends the response.`,
  'server-stuck': () =>
    'Your server is stuck, and answers nobody. Look for a loop that never ends, or a long computation.',
  'ended-at-start': ({ detail }) => `server.ts did not start. ${detail}`,
  'never-listened': ({ detail }) =>
    `server.ts never printed its "Listening on" line, which the check waits for. ${detail}`,
}

/** What goes wrong first, in the task's examples and then in the checks that it does not print. */
export async function judge(pages: Block[][], open: Open): Promise<Problem[]> {
  for (const blocks of pages) {
    const { problems } = await checkBlocks(blocks, open, { inOrderOnly: true, stepByStep: true })
    if (problems.length === 0) continue
    const culprit = problems.find(({ command }) => command)
    const steps = blocks.flatMap((block) => block.steps)
    // Shown once, with the first problem that names the command.
    if (culprit) {
      culprit.setUp = steps.filter(({ line }) => line < culprit.line).map(({ command }) => command)
    }
    // What a command prints once its server has died says nothing more.
    const causes = problems[0]?.kind === 'server-ended' && problems[0].command ? 1 : undefined
    return problems.slice(0, causes).map((problem) => withCrashSite(forLearner(problem)))
  }
  return []
}

function forLearner(problem: Problem): Problem {
  return { ...problem, message: wordings[problem.kind]?.(problem) ?? problem.message }
}
