// The one account of which code is current. Every control draws itself from this.

import type { Problem } from '../../../scripts/core/blocks/types.ts'
import type { FileState } from '../../../scripts/core/files/copy.ts'
import type { Texts } from '../../../scripts/core/files/disk.ts'
import { fingerprint } from '../../../scripts/core/files/fingerprint.ts'
import type { Request, Restart, Results } from '../../../scripts/core/tab/protocol.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import type { Engine, State } from './engine.ts'

/** Typing that is not saved. */
interface Draft {
  text: string
  /** The saved text that it started from. */
  base: string
  /** What is on its way to be saved. */
  sent?: string
}

export type Standing = 'saved' | 'unsaved' | 'saving' | 'conflict'

/** Each of these holds only while `code` is still the page's. */
interface Findings {
  /** What came of the latest save. `restart` is null until it is known, and absent if none is due. */
  save?: { code: string; failure?: string; restart?: Restart | null }
  /** What the latest run, check or restart found. */
  problems?: { code: string; list: Problem[] }
}

export class PageState {
  readonly engine: Engine
  saved!: State
  /** The fingerprint of the code on the page, with any unsaved typing. */
  code = ''
  /** The transcript whose terminal has the running server. */
  terminal: HTMLElement | undefined
  /** The file that the reader has just added or renamed, which then opens. */
  named: string | undefined
  readonly #drafts = new Map<string, Draft>()
  readonly #listeners: (() => void)[] = []
  readonly #findings: Findings = {}
  /** Changes to the files go one at a time. */
  #queue: Promise<unknown> = Promise.resolve()

  constructor(engine: Engine) {
    this.engine = engine
    engine.watch((state) => {
      this.saved = state
      this.#tell()
    })
  }

  /** Calls the listener now, and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener)
    listener()
  }

  /** The files as the reader sees them. */
  get texts(): Texts {
    return new Map([
      ...this.saved.files.map(({ path, text }) => [path, text] as const),
      ...this.typing,
    ])
  }

  get typing(): Texts {
    return new Map([...this.#drafts].map(([path, { text }]) => [path, text]))
  }

  /** The saved files that differ from the originals. */
  get edited(): FileState[] {
    return this.saved.files.filter(({ diff, isAdded }) => diff.length > 0 || isAdded)
  }

  get isEdited(): boolean {
    return this.edited.length + this.saved.deleted.length > 0
  }

  get lastSave(): Findings['save'] {
    const { save } = this.#findings
    return save?.code === this.code ? save : undefined
  }

  get problems(): Problem[] | undefined {
    const { problems } = this.#findings
    return problems?.code === this.code ? problems.list : undefined
  }

  standingOf(path: string): Standing {
    const draft = this.#drafts.get(path)
    if (!draft) return 'saved'
    if (draft.sent !== undefined) return 'saving'
    return draft.base === this.#savedText(path) ? 'unsaved' : 'conflict'
  }

  type(path: string, text: string): void {
    const draft = this.#drafts.get(path) ?? { text, base: this.#savedText(path) ?? '' }
    this.#drafts.set(path, Object.assign(draft, { text }))
    this.#tell()
  }

  discard(path: string): void {
    this.#drafts.delete(path)
    this.#tell()
  }

  /** Saves all typing, and restarts the server that uses this file. */
  async save(path: string, overwrite = false): Promise<void> {
    const failure = await this.#inTurn(() => this.#saveDrafts(overwrite ? [path] : [])).catch(
      messageOf,
    )
    const { code } = this
    const isSaved = !failure && !this.#drafts.has(path)
    const save: Findings['save'] = { code, failure, restart: isSaved ? null : undefined }
    this.#findings.save = save
    if (!isSaved) return this.#tell()
    this.give(undefined)
    // Not in turn: a server that never starts must not hold up the save that would mend it.
    save.restart = await this.engine.ask({ type: 'restart', path }).catch((error) => ({
      entry: path,
      problems: asProblems(error),
    }))
    this.report(code, save.restart?.problems ?? [])
  }

  /** Makes what will run the same as what is on the page. Resolves with its fingerprint. */
  settle(): Promise<string> {
    return this.#inTurn(async () => {
      await this.engine.load()
      const wasSaved = this.#drafts.size > 0 || this.lastSave
      await this.#saveDrafts([])
      const clash = [...this.#drafts.keys()].find((path) => this.standingOf(path) === 'conflict')
      if (clash)
        throw new Error(`${clash} has changed elsewhere. Choose a version in its editor first.`)
      const code = fingerprint(this.saved.files.map(({ path, text }) => [path, text]))
      this.#findings.save = wasSaved ? { code } : undefined
      this.#tell()
      return code
    })
  }

  /** Changes the files in some other way. Typing is saved first, so that it reaches the backups. */
  change<Type extends Request['type']>(request: Request & { type: Type }): Promise<Results[Type]> {
    return this.#inTurn(async () => {
      const asked: Request = request
      const replacesAll = ['reset', 'replace', 'restore'].includes(asked.type)
      await this.#saveDrafts(replacesAll ? [...this.#drafts.keys()] : [])
      this.named =
        asked.type === 'rename' ? asked.to : asked.type === 'add' ? asked.path : undefined
      const result = await this.engine.ask<Type>(request)
      this.#findings.save = undefined
      this.give(undefined)
      this.engine.ask({ type: 'start', block: 0 }).catch(() => {})
      return result
    })
  }

  /** Notes that the running server is now this transcript's, or nobody's. */
  give(terminal: HTMLElement | undefined): void {
    this.terminal = terminal
    this.#tell()
  }

  report(code: string, list: Problem[]): void {
    if (code === this.code) this.#findings.problems = { code, list }
    this.#tell()
  }

  async #saveDrafts(overwrites: string[]): Promise<undefined> {
    for (const [path, draft] of [...this.#drafts]) {
      const { text, base } = draft
      draft.sent = text
      this.#tell()
      try {
        const overwrite = overwrites.includes(path)
        if (await this.engine.ask({ type: 'save', path, text, base, overwrite })) draft.base = text
      } finally {
        draft.sent = undefined
        this.#tell()
      }
    }
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work)
    this.#queue = result.catch(() => {})
    return result
  }

  #savedText(path: string): string | undefined {
    return this.saved.files.find((file) => file.path === path)?.text
  }

  #tell(): void {
    for (const [path, { text, sent }] of this.#drafts) {
      if (sent === undefined && text === this.#savedText(path)) this.#drafts.delete(path)
    }
    this.code = fingerprint(this.texts)
    for (const listener of this.#listeners) listener()
  }
}

/** A refused request, in the form of a failed run's problems. */
export function asProblems(error: unknown): Problem[] {
  return [{ kind: 'refused', line: 0, message: messageOf(error) }]
}
