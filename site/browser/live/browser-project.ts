// The part of the browser engine that a page fetches on the first Run or Edit.

import { lineDiff } from '../../../scripts/core/blocks/line-diff.ts'
import type { Block } from '../../../scripts/core/blocks/types.ts'
import { Copy } from '../../../scripts/core/files/copy.ts'
import { type Texts, toolsFolder } from '../../../scripts/core/files/disk.ts'
import { fingerprint } from '../../../scripts/core/files/fingerprint.ts'
import { answer, type Tab } from '../../../scripts/core/tab/answer.ts'
import type { CheckResult, Request, Solution } from '../../../scripts/core/tab/protocol.ts'
import { TabRunner } from '../../../scripts/core/tab/tab-runner.ts'
import { judge, learnerLimits } from '../../../scripts/core/terminals/judge.ts'
import { defaultLimits, type Limits } from '../../../scripts/core/terminals/limits.ts'
import type { Terminals } from '../../../scripts/core/terminals/terminals.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { notesFor } from '../../engine/differences.ts'
import type { Downloads } from '../../engine/host/downloads.ts'
import { filesToRun, openTerminals } from '../../engine/host/open-terminals.ts'
import type { ShippedProject } from '../../engine/project.ts'
import { updateEntry } from '../work/progress.ts'
import type { Store } from '../work/store.ts'
import type { RunEvent } from './engine.ts'

/** One page's project, with the reader's copy of it and its servers. */
export class BrowserProject implements Tab {
  readonly copy: Copy
  readonly runner: TabRunner
  readonly blocks: Block[]
  readonly #project: ShippedProject
  readonly #store: Store
  readonly #downloads: Downloads
  /** Until then, getting a server ready would download the engine for somebody who only reads. */
  #hasRun = false

  constructor(project: ShippedProject, path: string, store: Store, downloads: Downloads) {
    this.#project = project
    this.#store = store
    this.#downloads = downloads
    this.blocks = project.blocks
    const texts = project.files.filter(({ isBinary }) => !isBinary)
    this.copy = new Copy(store, path, new Map(texts.map((file) => [file.path, file.text])))
    this.runner = new TabRunner(() => {
      const own = this.copy.files()
      const content = fingerprint(own)
      return { content, open: (entry, signal) => this.#open(own, entry, defaultLimits, signal) }
    })
  }

  answer(request: Request, onEvent: (event: RunEvent) => void): unknown {
    return request.type === 'start' && !this.#hasRun ? undefined : answer(request, this, onEvent)
  }

  notes(): string[] {
    const commands = this.blocks.flatMap(({ steps }) => steps.map(({ command }) => command))
    const used = filesToRun(this.#project, this.copy.files())
    // The probe's code is not the reader's.
    const files = [...used].flatMap(([path, content]) =>
      path.startsWith(toolsFolder) ? [] : [content],
    )
    return notesFor([...commands, ...files.filter((content) => typeof content === 'string')])
  }

  async check(signal: AbortSignal): Promise<CheckResult> {
    const own = this.copy.files()
    const open = (entry: string): Promise<Terminals> =>
      this.#open(own, entry, learnerLimits, signal)
    const problems = await judge([this.blocks, this.#exercise.checks], open)
    signal.throwIfAborted()
    return { problems, warning: problems.length === 0 ? this.#recordPass(own) : undefined }
  }

  hint(): void {
    updateEntry(this.#store, this.#project.name, (entry) => {
      if (entry.hints < this.#exercise.hints) entry.hints++
    })
  }

  solution(): Solution {
    const { solution, reasons } = this.#exercise
    return { diff: lineDiff(this.copy.files().get('server.ts') ?? '', solution), reasons }
  }

  get #exercise(): NonNullable<ShippedProject['exercise']> {
    return this.#project.exercise as NonNullable<ShippedProject['exercise']>
  }

  #open(own: Texts, entry: string, limits: Limits, signal: AbortSignal): Promise<Terminals> {
    this.#hasRun = true
    const [project, downloads] = [this.#project, this.#downloads]
    return openTerminals({ project, downloads, own, entry, limits, signal })
  }

  /** Returns why the pass will not be remembered, if it will not. */
  #recordPass(answer: Texts): string | undefined {
    try {
      updateEntry(this.#store, this.#project.name, (entry) => {
        entry.passedAt ??= new Date().toISOString()
      })
      this.copy.notePass(fingerprint(answer))
      return this.#store.warning
    } catch (error) {
      return `The pass was not recorded. ${messageOf(error)}`
    }
  }
}
