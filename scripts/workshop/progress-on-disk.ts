import { existsSync, mkdirSync } from 'node:fs'
import { DatabaseSync } from 'node:sqlite'
import {
  type Entry,
  entryOf,
  formatProgress,
  type Progress,
  parseProgress,
  progressFile,
} from '../core/files/progress.ts'
import { shown } from '../support/paths.ts'
import { readText } from '../support/text.ts'
import { writeAtomically } from '../support/write-atomically.ts'
import type { Workspace } from '../workspace/workspace.ts'

export function readProgress(workspace: Workspace): Progress {
  const file = workspace.locate(progressFile)
  return parseProgress(existsSync(file) ? readText(file) : undefined, shown(file))
}

/** Reads, changes and writes the file, while no other process can. */
export function updateProgress(
  workspace: Workspace,
  change: (progress: Progress) => void,
): Progress {
  mkdirSync(workspace.root, { recursive: true })
  // An empty SQLite file is a lock that the system releases when its holder dies.
  const lock = new DatabaseSync(workspace.locate('.progress.lock'), { timeout: 30_000 })
  try {
    lock.exec('BEGIN EXCLUSIVE')
    const progress = readProgress(workspace)
    change(progress)
    writeAtomically(workspace.locate(progressFile), formatProgress(progress))
    return progress
  } finally {
    lock.close()
  }
}

export function updateEntry(
  workspace: Workspace,
  name: string,
  change: (entry: Entry) => void,
): Entry {
  const progress = updateProgress(workspace, (progress) => change(entryOf(progress, name)))
  return entryOf(progress, name)
}
