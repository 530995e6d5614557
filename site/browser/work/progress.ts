import {
  type Entry,
  entryOf,
  formatProgress,
  parseProgress,
  progressFile,
} from '../../../scripts/core/files/progress.ts'
import type { Store } from './store.ts'

export function updateEntry(store: Store, name: string, change: (entry: Entry) => void): void {
  const progress = parseProgress(store.get(progressFile))
  change(entryOf(progress, name))
  store.write(new Map([[progressFile, formatProgress(progress)]]))
}
