import { backupFolder } from '../../../scripts/core/files/backups.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element } from '../dom.ts'
import { whenDownloaded } from '../lazy.ts'
import { downloadZip, workspaceName } from '../work/download.ts'
import type { Store } from '../work/store.ts'
import type { PageState } from './page-state.ts'

/** What can be done with all the work that this browser holds: download it, load it, clear backups. */
export function workMenu(
  store: Store,
  project: string,
  state: PageState,
  notice: HTMLElement,
): HTMLElement {
  const say = (...parts: (Node | string)[]): void => notice.replaceChildren(...parts)
  /** Typing is work too. What cannot be saved stays in its editor, which says why. */
  const saveTyping = async (): Promise<unknown> =>
    state.typing.size > 0 && state.settle().catch(() => {})

  async function download(): Promise<void> {
    await saveTyping()
    const [files, backup] = [store.list(), backupFolder(project)]
    for (const [path, text] of state.typing) files.set(backup + path, text)
    downloadZip(workspaceName, files)
    const unsaved = state.typing.size > 0 ? ` The typing that is not saved is in ${backup}` : ''
    say(
      `Unzip it in a clone of the cookbook, and "npm start" there goes on with your work.${unsaved}`,
    )
  }

  async function load(chosen: File[]): Promise<void> {
    await saveTyping()
    const { loadWork } = await whenDownloaded(import('../work/load.ts'))
    const { summary, leftOut } = await loadWork(store, chosen)
    const list = Object.assign(element('pre', 'diff', leftOut.join('\n')), { tabIndex: 0 })
    say(summary, leftOut.length > 0 ? list : '')
  }

  function chooser(label: string, isForFolder: boolean): HTMLElement[] {
    const input = element('input')
    input.type = 'file'
    input.hidden = true
    if (isForFolder) input.webkitdirectory = true
    else input.accept = '.zip'
    input.onchange = () => {
      load([...(input.files ?? [])]).catch((error) => say(messageOf(error)))
      input.value = ''
    }
    return [button(label, () => input.click()), input]
  }

  function deleteBackups(): void {
    const paths = [...store.list('backups/').keys()]
    if (paths.length === 0) return void say('There are no backups.')
    if (!confirm('Delete the backups of every page? This cannot be undone.')) return
    store.write(new Map(paths.map((path) => [`backups/${path}`, null])))
    say('The backups are deleted.')
  }

  const about =
    'Your edits, hints and passes are kept in this browser only. Download them as a cookbook-workspace folder, to keep them or to go on with them elsewhere.'
  const controls = [
    button('Download', download),
    ...chooser('Load a zip', false),
    ...chooser('Load a folder', true),
    button('Delete backups', deleteBackups),
  ]
  return element('div', 'work-menu', element('p', '', about), element('div', 'row', ...controls))
}
