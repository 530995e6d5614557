import { notes, type Texts } from '../../../scripts/core/files/disk.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { all, button, element } from '../dom.ts'
import { toShareLink } from '../work/share-link.ts'
import type { PageState } from './page-state.ts'

/** What makes the originals into the page's saved code. */
export function changesIn({ edited, saved }: PageState): Texts {
  const files: Texts = new Map(edited.map(({ path, text }) => [path, text]))
  return saved.deleted.length > 0 ? files.set(notes.deleted, saved.deleted.join('\n')) : files
}

/** A button that shows a link to the edited files and the command that was typed last. */
export function shareButton(state: PageState, notice: HTMLElement): HTMLElement {
  const link = element('input', 'share-link')
  Object.assign(link, { readOnly: true, ariaLabel: 'Link to share' })
  let typed = { block: 0, server: 'server.ts', command: '' }
  let shared = ''
  const contents = (code = state.code): string => JSON.stringify([code, typed])

  function withdrawIfOld(): void {
    if (!link.isConnected || shared === contents()) return
    notice.replaceChildren(
      'You have changed something since you made a link. Press Share for a new one.',
    )
  }
  state.watch(withdrawIfOld)
  for (const figure of all('.transcript')) {
    figure.addEventListener('input', ({ target }) => {
      const { value } = target as HTMLTextAreaElement
      const { block, server = '' } = figure.dataset
      typed = { block: Number(block), server, command: value.trim() }
      withdrawIfOld()
    })
  }

  async function share(): Promise<void> {
    shared = contents(await state.settle())
    const held = [
      ...state.edited.map(({ path }) => path),
      ...state.saved.deleted.map((path) => `the deletion of ${path}`),
    ]
    if (typed.command) held.push('your last command')
    link.value = await toShareLink({ files: Object.fromEntries(changesIn(state)), ...typed })
    const about = held.length > 0 ? `It holds ${held.join(', ')}.` : 'You have changed nothing yet.'
    notice.replaceChildren(`Copy this link. ${about}`, link)
    link.focus()
    link.select()
    withdrawIfOld()
  }

  return button('Share', () =>
    share().catch((error) => notice.replaceChildren(`Not shared. ${messageOf(error)}`)),
  )
}
