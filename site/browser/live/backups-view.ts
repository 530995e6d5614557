import type { Backup } from '../../../scripts/core/files/copy.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element } from '../dom.ts'
import type { PageState } from './page-state.ts'
import { diffView } from './problem-view.ts'

/** The backups of the page's code, each with what restoring it would change. */
export function backupsView(
  state: PageState,
  notice: HTMLElement,
): { node: HTMLElement; draw(): void } {
  const node = element('div', 'backups')
  const fail = (error: unknown): void => notice.replaceChildren(messageOf(error))
  let drawnFor: unknown

  function entry({ folder, time, differences, trouble }: Backup): HTMLElement {
    const when = time ? new Date(time).toLocaleString() : folder
    if (differences.length === 0)
      return element('p', '', `${when}: ${trouble ?? 'the same as your files now'}`)
    const done = `Restored the backup of ${when}. Whatever it replaced is a backup too.`
    const restore = (): unknown =>
      state.change({ type: 'restore', folder }).then(() => notice.replaceChildren(done), fail)
    const details = element(
      'details',
      '',
      element('summary', '', `${when}: ${differences.map(({ path }) => path).join(', ')}`),
      ...differences.map(({ path, diff }) => diffView(diff, `${path}: - now  + the backup`)),
    )
    return element('div', 'backup', details, button('Restore', restore))
  }

  async function draw(): Promise<void> {
    const wanted = node.hidden ? undefined : state.saved
    if (wanted === drawnFor) return
    drawnFor = wanted
    if (wanted) node.replaceChildren(...(await state.engine.ask({ type: 'backups' })).map(entry))
  }
  return { node, draw: () => void draw().catch(fail) }
}
