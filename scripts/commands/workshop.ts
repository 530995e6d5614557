import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs, styleText } from 'node:util'
import { type Files, hashFiles } from '../catalogue/files.ts'
import { pageAsMarkdown } from '../catalogue/markdown.ts'
import { diffRow } from '../core/blocks/diff-row.ts'
import { CookbookError, messageOf, unknownName } from '../core/text/errors.ts'
import { visible } from '../core/text/visible.ts'
import { typeReport } from '../core/typecheck/report.ts'
import { shown } from '../support/paths.ts'
import { commandLine } from '../support/text.ts'
import { formatEvidence } from '../verify/format-problem.ts'
import { type Exercise, findExercise } from '../workshop/exercises.ts'
import { overview, wayOn } from '../workshop/overview.ts'
import { updateProgress } from '../workshop/progress-on-disk.ts'
import { isTrackFile, loadTrack } from '../workshop/tracks.ts'
import { checkExercise, resetExercise, revealHint, solutionFor } from '../workshop/tutor.ts'
import { changeDetector } from '../workspace/changes.ts'
import { Workspace } from '../workspace/workspace.ts'
import { typedIn } from './command.ts'

export const help: string = `cookbook workshop [--track TRACK]
cookbook workshop ACTION NAME

Alone, shows your progress and what is next. TRACK is a track's name, its YAML file, or "all".
NAME is an exercise's name or its title.

  start NAME            copy the starter into your workspace and print the task
  check NAME [--watch]  check your answer; with --watch, again whenever you save
  hint NAME             reveal the next hint
  solution NAME         show the solution as changes to your code, with its reasons
  reset NAME            go back to the starter, keeping a backup

Exit code of check: 0 right, 1 not yet, 2 could not run. It lists type errors too, which do not count.`

type Action = (exercise: Exercise, workspace: Workspace) => Promise<number> | number

function say(...paragraphs: string[]): number {
  console.log(paragraphs.join('\n\n'))
  return 0
}

const answerFile = (exercise: Exercise, workspace: Workspace): string =>
  shown(workspace.locate(`${exercise.path}/server.ts`))

const start: Action = (exercise, workspace) => {
  const kept = workspace.has(exercise) ? ' Your earlier work there is unchanged.' : ''
  workspace.begin(exercise)
  return say(
    styleText('bold', `${exercise.title} (${exercise.minutes} minutes)`),
    pageAsMarkdown(exercise.pageFile),
    `Edit ${answerFile(exercise, workspace)}.${kept}`,
    `Then: ${commandLine('workshop', `check ${exercise.name} --watch`)}`,
  )
}

const check: Action = async (exercise, workspace) => {
  if (!workspace.has(exercise)) {
    const remedy = commandLine('workshop', `start ${exercise.name}`)
    throw new CookbookError(`You have not started this exercise. Run "${remedy}".`)
  }
  console.log(`Checking ${answerFile(exercise, workspace)}`)
  const files = workspace.files(exercise)
  const { problems, warning } = await checkExercise(exercise, workspace)
  if (warning) throw new CookbookError(`Your answer is right. ${warning}`)
  if (problems.length === 0) {
    say(`${styleText('green', 'Passed.')} ${wayOn(exercise, workspace)}`)
  } else {
    say(
      styleText('red', 'Not yet.'),
      ...problems.map(
        (problem) => problem.message + formatEvidence(problem, '- expected  + yours'),
      ),
      `For a hint: ${commandLine('workshop', `hint ${exercise.name}`)}`,
    )
  }
  await mentionTypes(files)
  return problems.length === 0 ? 0 : 1
}

/** Comes after the verdict, since TypeScript takes seconds, and never changes it. */
async function mentionTypes(files: Files): Promise<void> {
  try {
    const { typeMistakes } = await import('../workshop/type-errors.ts')
    const [heading, ...lines] = typeReport(typeMistakes(files))
    if (heading) say(`\n${styleText('yellow', heading)}\n${visible(lines.join('\n'))}`)
  } catch (error) {
    console.error(`The types were not checked. ${messageOf(error)}`)
  }
}

const hint: Action = (exercise, workspace) => {
  const { length } = exercise.hints
  return say(
    ...revealHint(exercise, workspace).map((text, i) => `Hint ${i + 1} of ${length}: ${text}`),
  )
}

const solution: Action = (exercise, workspace) => {
  const { diff, reasons } = solutionFor(exercise, workspace)
  const colours = { same: 'dim', missing: 'red', extra: 'green' } as const
  const rows = diff.map((line) => styleText(colours[line.kind], diffRow(line)))
  const changes = ['- yours  + the solution', ...rows].join('\n')
  return say(diff.length > 0 ? changes : 'Your code is the same as the solution.', reasons)
}

const reset: Action = (exercise, workspace) => {
  const backup = resetExercise(exercise, workspace)
  const kept = backup ? ` Your work is in ${shown(backup)}.` : ''
  return say(`${answerFile(exercise, workspace)} is the starter again.${kept}`)
}

const actions = new Map(Object.entries({ start, check, hint, solution, reset }))

async function watch(exercise: Exercise, workspace: Workspace): Promise<never> {
  const hasChanged = changeDetector([resolve(workspace.root, exercise.path)])
  for (let seen = ''; ; await sleep(300)) {
    if (!hasChanged()) continue
    let state: string
    try {
      state = hashFiles(workspace.files(exercise))
    } catch (error) {
      state = messageOf(error)
    }
    if (state === seen) continue
    seen = state
    await Promise.try(check, exercise, workspace).catch((error) => console.error(messageOf(error)))
    console.log(styleText('dim', '\nWaiting for you to save. Ctrl-C stops.\n'))
  }
}

function chooseTrack(choice: string, workspace: Workspace): void {
  const track = isTrackFile(choice) ? resolve(typedIn(), choice) : choice
  if (track !== 'all') loadTrack(track)
  updateProgress(workspace, (progress) => {
    progress.track = track === 'all' ? undefined : track
  })
}

export function run(args: string[]): Promise<number> | number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { track: { type: 'string' }, watch: { type: 'boolean' } },
  })
  const [verb, ...name] = positionals
  const workspace = new Workspace()
  if (values.watch && verb !== 'check') throw new CookbookError('--watch goes with "check NAME".')
  if (values.track) chooseTrack(values.track, workspace)
  if (!verb) return say(overview(workspace))

  const action = actions.get(verb)
  if (!action) throw unknownName('action', verb, [...actions.keys()])
  if (name.length === 0) throw new CookbookError(`Name one exercise after "${verb}".`)
  const exercise = findExercise(name.join(' '))
  return values.watch && workspace.has(exercise)
    ? watch(exercise, workspace)
    : action(exercise, workspace)
}
