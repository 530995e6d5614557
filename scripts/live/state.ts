import { join } from 'node:path'
import { backupsOf } from '../core/files/backups.ts'
import type { FileState } from '../core/files/copy.ts'
import { passedNames, progressFile } from '../core/files/progress.ts'
import type { State } from '../core/tab/protocol.ts'
import { messageOf } from '../core/text/errors.ts'
import { shown } from '../support/paths.ts'
import { readProgress } from '../workshop/progress-on-disk.ts'
import { changeDetector } from '../workspace/changes.ts'
import type { Project } from '../workspace/project.ts'
import type { Workspace } from '../workspace/workspace.ts'

/** Returns a function that gives what a page shows of the workspace. It is cheap to poll. */
export function stateReader(workspace: Workspace, project?: Project): () => State {
  const watched = [progressFile, project?.path ?? []].flat()
  const hasChanged = changeDetector(watched.map((path) => join(workspace.root, path)))
  let state: State | undefined
  return () => {
    if (hasChanged() || !state) state = read(workspace, project, state?.files)
    return state
  }
}

/** `files` are kept if the present ones cannot be read. */
function read(workspace: Workspace, project?: Project, files: FileState[] = []): State {
  const folder = shown(`${workspace.root}/${project?.path ?? ''}`)
  const state: State = { files, deleted: [], folder, passed: [], hints: 0, warnings: [] }
  try {
    if (project) {
      Object.assign(state, workspace.copyOf(project).describe())
      state.hasBackups = backupsOf(workspace, project.path).length > 0
      workspace.files(project) // Only this looks at the files that are not text.
    }
  } catch (error) {
    state.warnings.push(messageOf(error))
  }
  try {
    const progress = readProgress(workspace)
    state.passed = passedNames(progress)
    state.track = progress.track
    state.hints = progress.exercises[project?.recipe.name ?? '']?.hints ?? 0
  } catch (error) {
    state.warnings.push(messageOf(error))
  }
  return state
}
