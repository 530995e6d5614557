import { backupsOf } from '../../../scripts/core/files/backups.ts'
import { parseProgress, passedNames, progressFile } from '../../../scripts/core/files/progress.ts'
import type { Downloads } from '../../engine/host/downloads.ts'
import { whenDownloaded } from '../lazy.ts'
import type { Store } from '../work/store.ts'
import type { BrowserProject } from './browser-project.ts'
import type { Engine, State } from './engine.ts'

export interface Subject {
  /** Its folder in the workspace. */
  path: string
  /** Of its `ShippedProject`. */
  url: string
}

/** The engine of a page that has no runner behind it. It downloads nothing until it is used. */
export function browserEngine(store: Store, downloads: Downloads, subject?: Subject): Engine {
  const listeners: ((state: State) => void)[] = []
  const name = subject?.path.split('/')[1] ?? ''
  let loaded: BrowserProject | undefined
  let loadFailure: string | undefined

  async function load(): Promise<BrowserProject> {
    if (loaded) return loaded
    if (!subject) throw new Error('This page has nothing to run.')
    const [text, code] = await Promise.all([
      downloads.get(subject.url).then((file) => file.text()),
      whenDownloaded(import('./browser-project.ts')),
    ])
    if (!loaded) {
      loaded = new code.BrowserProject(JSON.parse(text), subject.path, store, downloads)
      tell()
    }
    return loaded
  }

  function readState(): State {
    const warnings = loadFailure && !loaded ? [loadFailure] : []
    const state: State = {
      ...(loaded?.copy.describe() ?? { files: [], deleted: [] }),
      hasBackups: subject && backupsOf(store, subject.path).length > 0,
      folder: '',
      passed: [],
      hints: 0,
      warnings,
      notKept: store.warning,
      notes: loaded?.notes(),
    }
    try {
      const progress = parseProgress(store.get(progressFile))
      const { exercises, track } = progress
      state.passed = passedNames(progress)
      state.track = track
      state.hints = exercises[name]?.hints ?? 0
    } catch (error) {
      warnings.push((error as Error).message)
    }
    return state
  }

  function tell(): void {
    const state = readState()
    for (const listener of listeners) listener(state)
  }

  /** Edits are shown against the originals, so those are needed at once if there are any. */
  function loadIfEdited(): void {
    if (loaded || !subject || store.list(`${subject.path}/`).size === 0) return
    load().catch((error: Error) => {
      loadFailure = `Your edits are kept, but cannot be shown yet. ${error.message}`
      tell()
    })
  }

  store.onChange = () => {
    loadIfEdited()
    tell()
  }
  loadIfEdited()

  return {
    place: 'browser',
    load,
    async ask(request, onEvent = () => {}) {
      const project = request.type === 'start' ? loaded : await load()
      return project?.answer(request, onEvent) as never
    },
    watch(listener) {
      listeners.push(listener)
      listener(readState())
    },
  }
}
