import { hashFiles } from '../catalogue/files.ts'
import { TabRunner } from '../core/tab/tab-runner.ts'
import { Session } from '../runner/session.ts'
import type { Project } from '../workspace/project.ts'
import type { Workspace } from '../workspace/workspace.ts'

/** A tab's servers as real processes, which run the reader's files from the workspace. */
export class LocalRunner extends TabRunner {
  constructor(project: Project, workspace: Workspace) {
    super(() => {
      const all = workspace.files(project)
      const { recipe, files } = project.narrow?.(all) ?? { recipe: project.recipe, files: all }
      const isPlain = Boolean(project.narrow)
      return {
        content: hashFiles(files),
        open: (entry, signal) =>
          Session.start(recipe, { entry, files, signal, isPlain, isTapped: true }),
      }
    }, project.recipe.page)
  }
}
