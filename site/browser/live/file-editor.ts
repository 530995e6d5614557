import type { Problem } from '../../../scripts/core/blocks/types.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element, say, statusLine, type Verdict } from '../dom.ts'
import type { TypeService } from '../typescript/type-service.ts'
import { type CodeEditor, createEditor } from './code-editor.ts'
import { nameForm } from './name-form.ts'
import type { PageState } from './page-state.ts'
import { findings, problemView } from './problem-view.ts'

/** One open file: its editor, Save, and what to do when the file changes elsewhere. */
export class FileEditor {
  readonly node: HTMLElement
  readonly #path: string
  readonly #state: PageState
  readonly #editor: CodeEditor
  readonly #status = statusLine('verdict')
  readonly #problems = findings('What saving found')
  readonly #conflict: HTMLElement
  /** What has been drawn, which is not drawn again, since that would scroll. */
  #shown: { files?: unknown; crash?: Problem[]; problems?: Problem[] } = {}

  /** A file that `isFixed` cannot be renamed or deleted. */
  constructor(path: string, state: PageState, types: TypeService, isFixed: boolean) {
    const typesState = element('p', 'aside')
    this.#path = path
    this.#state = state
    this.#editor = createEditor(path, state.texts.get(path) ?? '', types, {
      onChange: (text) => state.type(path, text),
      onSave: () => state.save(path),
      onTypesState: (text) => typesState.replaceChildren(text),
    })
    this.#conflict = element(
      'span',
      'live-only',
      button('Load that version', () => state.discard(path)),
      button('Save mine over it', () => state.save(path, true)),
    )
    const save = button('Save', () => state.save(path), 'primary live-only')
    const bar = element('div', 'editor-bar', save, this.#status, this.#conflict, typesState)
    if (!isFixed) bar.append(...this.#fileControls())
    this.node = element('div', 'editor', this.#editor.node, bar, this.#problems)
  }

  focus(): void {
    this.#editor.focus()
  }

  draw(): void {
    const [state, path, before] = [this.#state, this.#path, this.#shown]
    const { files } = state.saved
    const problems = state.lastSave?.restart?.problems
    this.#shown = { files, problems, crash: state.problems }
    // Undo brings back whatever this replaces.
    this.#editor.show(state.texts.get(path) ?? '')
    if (files !== before.files) this.#editor.recheck()
    this.#conflict.hidden = state.standingOf(path) !== 'conflict'
    say(this.#status, this.#verdict())
    if (problems !== before.problems) {
      this.#problems.replaceChildren(...(problems ?? []).map((problem) => problemView(problem)))
    }
    if (state.problems && state.problems !== before.crash) {
      const places = state.problems.flatMap(({ crashedAt }) => crashedAt ?? [])
      this.#editor.markCrash(places.flatMap(({ file, line }) => (file === path ? line : [])))
    }
  }

  #verdict(): Verdict {
    const { lastSave, saved } = this.#state
    const standing = this.#state.standingOf(this.#path)
    if (standing === 'saving') return ['Saving…']
    if (standing === 'conflict') {
      return ['Not saved: the file has changed elsewhere. Saving over it keeps a backup.', 'bad']
    }
    if (lastSave?.failure) return [lastSave.failure, 'bad']
    if (standing === 'unsaved') return ['Not saved yet']
    if (!lastSave) return ['']

    const { restart } = lastSave
    const lead = saved.notKept ? 'Changed for this visit' : 'Saved'
    if (restart === null) return [`${lead}. Starting the server…`]
    if (restart?.problems?.length) return [`${lead}, but the server does not start`, 'bad']
    const server = restart?.entry === 'server.ts' ? 'The server' : restart?.entry
    const outcome = server ? `${server} has restarted` : 'No server on this page imports this file'
    const parts = [lead, restart?.problems && outcome, saved.notKept].filter(Boolean)
    return [parts.join('. '), saved.notKept ? 'bad' : 'good']
  }

  #fileControls(): HTMLElement[] {
    const [state, path] = [this.#state, this.#path]
    const labels = { open: 'Rename', submit: 'Rename', initial: path }
    const remove = (): unknown =>
      confirm(`Delete ${path}? A backup of it is kept.`) &&
      state
        .change({ type: 'remove', path })
        .catch((error) => say(this.#status, [messageOf(error), 'bad']))
    return [
      ...nameForm(labels, async (to) => to === path || state.change({ type: 'rename', path, to })),
      button('Delete', remove, 'live-only'),
    ]
  }
}
