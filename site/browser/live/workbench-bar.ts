import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element, statusLine } from '../dom.ts'
import { backupsView } from './backups-view.ts'
import type { PageState } from './page-state.ts'
import { diffView } from './problem-view.ts'
import { shareButton } from './sharing.ts'

export interface Bar {
  /** Where a control says what it has done. */
  notice: HTMLElement
  add(...controls: HTMLElement[]): void
  /** Adds a part that a button shows and hides. */
  addPanel(label: string, panel: HTMLElement): HTMLElement
}

export interface BarOptions {
  /** The page was opened from a shared link. `failure` says why that cannot be read. */
  isShared: boolean
  failure?: string
}

/** The strip at the top of a live page: which engine it has, what is edited, and what to do with that. */
export function addWorkbenchBar(bar: HTMLElement, state: PageState, options: BarOptions): Bar {
  const { isShared, failure } = options
  const summary = element('p')
  const notice = statusLine('notice')
  const warnings = statusLine('notice bad')
  const notes = element('p', 'notice')
  const changes = element('div')
  const pageLink = element('a', '', 'Open its page')
  Object.assign(pageLink, { target: '_blank', rel: 'noreferrer' })

  const diffButton = button('Show diff', () => showDiff(changes.hidden !== false))
  const resetButton = button('Reset', async () => {
    try {
      const backup = await state.change({ type: 'reset' })
      notice.textContent = backup ? 'Back to the original. Your edits are under Backups.' : ''
    } catch (error) {
      notice.textContent = `Not reset. ${messageOf(error)}`
    }
  })
  const row = element('div', 'row', summary, pageLink, diffButton, resetButton)
  bar.append(element('div', 'live-only', row, warnings, notes, notice, changes))
  const backups = backupsView(state, notice)
  const backupsButton = addPanel('Backups', backups.node)
  backupsButton.addEventListener('click', backups.draw)
  row.append(shareButton(state, notice))
  showDiff(isShared)

  function showDiff(shown: boolean): void {
    changes.hidden = !shown
    diffButton.textContent = shown ? 'Hide diff' : 'Show diff'
  }

  function addPanel(label: string, panel: HTMLElement): HTMLElement {
    const toggle = button(label, () => {
      panel.hidden = !panel.hidden
      toggle.ariaExpanded = String(!panel.hidden)
    })
    panel.hidden = true
    toggle.ariaExpanded = 'false'
    row.append(toggle)
    row.after(panel)
    return toggle
  }

  let drawnFor: unknown
  state.watch(() => {
    const { saved, isEdited, engine } = state
    // Reset is also the way out of a workspace that cannot be read.
    const isBroken = saved.warnings.length > 0 && engine.place === 'local'
    resetButton.hidden = !isEdited && !isBroken && state.typing.size === 0
    if (saved === drawnFor) return
    drawnFor = saved
    summary.replaceChildren(...summarise(state, isShared))
    diffButton.hidden = !isEdited
    backupsButton.hidden = !saved.hasBackups
    if (!saved.hasBackups) backups.node.replaceChildren()
    backups.draw()
    if (!isEdited && saved.files.length > 0) showDiff(false)
    const whose = isShared ? 'shared' : 'yours'
    changes.replaceChildren(
      ...state.edited.map(({ path, diff }) => diffView(diff, `${path}: - original  + ${whose}`)),
      ...saved.deleted.map((path) => diffView([], `${path} is deleted`)),
    )
    const notKept = isShared ? undefined : saved.notKept
    warnings.textContent = [failure, notKept, ...saved.warnings].filter(Boolean).join(' ')
    notes.textContent = saved.notes?.join(' ') ?? ''
    pageLink.hidden = !saved.pageUrl
    pageLink.href = saved.pageUrl ?? ''
  })
  return { notice, add: (...controls) => row.append(...controls), addPanel }
}

function summarise({ engine, saved, isEdited }: PageState, isShared: boolean): (Node | string)[] {
  const lead = isShared
    ? element('strong', 'edited', 'Shared.')
    : element('strong', isEdited ? 'edited' : 'good', isEdited ? 'Edited.' : 'Live.')
  if (engine.place === 'local') {
    if (!isEdited) return [lead, ' Run starts the real server on this machine.']
    return [
      lead,
      ' Run starts the real server, with your files in ',
      element('code', '', saved.folder),
    ]
  }
  const where = 'in your browser, on a simulated network.'
  if (!isShared) return [lead, ` Run starts ${isEdited ? 'your version' : 'the server'} ${where}`]
  return [
    lead,
    ` This version came with the link, and Run starts it ${where} If you keep it, your own edits go to your backups.`,
  ]
}
