// A page that was opened from a shared link. It stores nothing, until the reader says so.

import { messageOf } from '../../../scripts/core/text/errors.ts'
import { visible } from '../../../scripts/core/text/visible.ts'
import { button, element } from '../dom.ts'
import type { Shared } from '../work/share-link.ts'
import type { Engine } from './engine.ts'
import type { PageState } from './page-state.ts'
import { changesIn } from './sharing.ts'

const runsHere =
  'Keep this code in your workspace? Run will then start it on this machine, with your access to files and the network.'

/** Returns the controls for the bar. `openOwn` gives the engine that has the reader's own work. */
export function sharedVersion(
  state: PageState,
  shared: Shared | undefined,
  notice: HTMLElement,
  openOwn: () => Promise<Engine>,
): HTMLElement[] {
  const address = location.href
  let asShared: string | undefined
  let isLeaving = false
  state.watch(() => {
    if (state.saved.files.length > 0) asShared ??= state.code
  })
  const isChanged = (): boolean => !isLeaving && asShared !== undefined && asShared !== state.code
  addEventListener('beforeunload', (event) => isChanged() && event.preventDefault())

  // A link to a heading would take the shared version out of the address.
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a[href^="#"]')
    const target = link && document.getElementById(decodeURIComponent(link.hash.slice(1)))
    if (!target) return
    event.preventDefault()
    target.scrollIntoView()
  })
  addEventListener('hashchange', () => {
    isLeaving =
      !isChanged() || confirm('Leave this shared version? Your changes to it are not kept.')
    if (isLeaving) location.reload()
    else history.pushState(null, '', address)
  })

  async function keep(): Promise<void> {
    await state.settle()
    const own = await openOwn()
    if (own.place === 'local' && !confirm(runsHere)) return
    await own.ask({ type: 'replace', files: [...changesIn(state)] })
    own.watch(({ notKept }) => {
      if (notKept) throw new Error('This browser cannot store it. Press Share, and keep that link.')
    })
    isLeaving = true
    location.assign(location.pathname)
  }

  if (shared?.command) {
    const about = 'It comes with this command, which is waiting at its prompt below:'
    notice.replaceChildren(about, element('pre', 'diff', visible(shared.command)))
  }
  const back = Object.assign(element('a', '', 'Back to your own'), { href: location.pathname })
  if (!shared) return [back]
  const failed = (error: unknown): void => notice.replaceChildren(`Not kept. ${messageOf(error)}`)
  return [button('Keep this version', () => keep().catch(failed)), back]
}
