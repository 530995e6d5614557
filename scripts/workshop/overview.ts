import { styleText } from 'node:util'
import { passedNames } from '../core/files/progress.ts'
import { commandLine } from '../support/text.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { type Exercise, loadExercises } from './exercises.ts'
import { readProgress } from './progress-on-disk.ts'
import { loadTrack, loadTracks, stepAfter } from './tracks.ts'

/** The chosen track's exercises, what is done, and what to do next. */
export function overview(workspace: Workspace): string {
  const progress = readProgress(workspace)
  const track = progress.track ? loadTrack(progress.track) : undefined
  const exercises = track?.steps.flatMap((step) => step.exercise ?? []) ?? loadExercises()
  const passed = passedNames(progress)
  const waiting = exercises.filter(({ name }) => !passed.includes(name))

  const width = Math.max(...exercises.map(({ name }) => name.length)) + 2
  const rows = exercises.map((exercise) => {
    const begun = workspace.has(exercise) ? 'started' : '       '
    const state = waiting.includes(exercise) ? begun : styleText('green', 'done   ')
    return `  ${state}  ${exercise.name.padEnd(width)}${exercise.title} (${exercise.minutes} min)`
  })
  const [next] = waiting
  const action = next && `${workspace.has(next) ? 'check' : 'start'} ${next.name}`
  const tracks = [...loadTracks().map(({ name }) => name), 'all'].join(', ')
  const done = `${exercises.length - waiting.length} of ${exercises.length} done`
  return [
    styleText('bold', `${track?.title ?? 'All exercises'}: ${done}`),
    '',
    ...rows,
    '',
    action ? `Next: ${commandLine('workshop', action)}` : 'You have finished them all.',
    `Choose a track (${tracks}): ${commandLine('workshop', '--track NAME')}`,
  ].join('\n')
}

/** Where a learner goes once this exercise is passed. */
export function wayOn(exercise: Exercise, workspace: Workspace): string {
  const { track } = readProgress(workspace)
  const next = track ? stepAfter(loadTrack(track), exercise) : undefined
  const rest = `See what is next: ${commandLine('workshop')}`
  if (next?.exercise) return `Next: ${commandLine('workshop', `start ${next.exercise.name}`)}`
  return next ? `Next, read "${next.title}", at /recipes/${next.recipe?.name}/ on the site.` : rest
}
