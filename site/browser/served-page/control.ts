import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element } from '../dom.ts'
import { whenDownloaded } from '../lazy.ts'
import type { PageState } from '../live/page-state.ts'

/** Adds a transcript's Page panel, which is downloaded when it is opened. Returns its button. */
export function pageControl(
  figure: HTMLElement,
  state: PageState,
  path: string,
  onOpen: () => void,
): HTMLElement {
  const panel = Object.assign(element('div', 'served-page live-only'), { hidden: true })
  const control = Object.assign(button('Page', toggle, 'live-only'), { ariaExpanded: 'false' })
  let close: (() => void) | undefined

  async function toggle(): Promise<void> {
    panel.hidden = !panel.hidden
    control.ariaExpanded = String(!panel.hidden)
    close?.()
    close = undefined
    if (panel.hidden) return
    try {
      const { openPanel } = await whenDownloaded(import('./panel.ts'))
      if (panel.hidden || close) return
      close = openPanel(panel, figure, state, path)
      onOpen()
    } catch (error) {
      panel.replaceChildren(element('p', 'problem', messageOf(error)))
    }
    panel.scrollIntoView({ block: 'nearest' })
  }

  figure.append(panel)
  return control
}
