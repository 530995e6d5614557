// What the terminal and the page both do with an exercise.
import type { Files } from '../catalogue/files.ts'
import { lineDiff } from '../core/blocks/line-diff.ts'
import type { Problem } from '../core/blocks/types.ts'
import { fingerprint } from '../core/files/fingerprint.ts'
import type { CheckResult, Solution } from '../core/tab/protocol.ts'
import { judge, learnerLimits } from '../core/terminals/judge.ts'
import { messageOf } from '../core/text/errors.ts'
import { Session } from '../runner/session.ts'
import { decodeText } from '../support/text.ts'
import { readPage } from '../transcript/parse.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { answerFiles, type Exercise } from './exercises.ts'
import { updateEntry } from './progress-on-disk.ts'

/** Judges an answer with real processes. */
export async function findProblems(
  { recipe, pageFile, checkFile }: Exercise,
  files: Files,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const pages = [pageFile, checkFile].map((file) => readPage(file))
  const mistakes = pages.flatMap(({ problems }) => problems)
  if (mistakes.length > 0) return mistakes
  return judge(
    pages.map(({ blocks }) => blocks),
    (entry) => Session.start(recipe, { files, limits: learnerLimits, signal, entry }),
  )
}

export async function checkExercise(
  exercise: Exercise,
  workspace: Workspace,
  signal?: AbortSignal,
): Promise<CheckResult> {
  const copy = workspace.copyOf(exercise)
  const code = fingerprint(copy.files())
  const problems = await findProblems(exercise, workspace.files(exercise), signal)
  signal?.throwIfAborted()
  if (problems.length > 0) return { problems }
  try {
    updateEntry(workspace, exercise.name, (entry) => {
      entry.passedAt ??= new Date().toISOString()
    })
    copy.notePass(code)
    return { problems }
  } catch (error) {
    return { problems, warning: `The pass was not recorded. ${messageOf(error)}` }
  }
}

/** Reveals one more hint, and returns all that are revealed. */
export function revealHint({ name, hints }: Exercise, workspace: Workspace): string[] {
  const entry = updateEntry(workspace, name, (entry) => {
    if (entry.hints < hints.length) entry.hints++
  })
  return hints.slice(0, entry.hints)
}

export function solutionFor(exercise: Exercise, workspace: Workspace): Solution {
  const server = (files: Files): string => decodeText(files.get('server.ts') ?? '', 'server.ts')
  const solution = server(answerFiles(exercise.recipe, 'solution'))
  return { diff: lineDiff(server(workspace.files(exercise)), solution), reasons: exercise.reasons }
}

export function resetExercise(exercise: Exercise, workspace: Workspace): string | undefined {
  const backup = workspace.reset(exercise)
  workspace.begin(exercise)
  return backup
}
