import { all, element } from '../dom.ts'
import { undock } from './dock.ts'
import type { Editing } from './editing.ts'
import { nameForm } from './name-form.ts'
import type { PageState } from './page-state.ts'

/** Lists the files that the page was not built with, and lets the reader add more. */
export function addOwnFiles(section: HTMLElement, state: PageState, editing: Editing): void {
  const built = all('.source', section).map(({ dataset }) => dataset.file)
  const figures = new Map<string, HTMLElement>()
  const list = element('div', 'own-files not-content')
  const labels = { open: 'New file', submit: 'Add' }
  const form = nameForm(labels, (path) => state.change({ type: 'add', path }))
  section.append(list, element('div', 'new-file not-content', ...form))

  state.watch(() => {
    const { texts, named } = state
    for (const [path, figure] of figures) {
      if (texts.has(path)) continue
      undock(figure)
      figure.remove()
      figures.delete(path)
    }
    for (const path of texts.keys()) {
      if (built.includes(path) || figures.has(path)) continue
      const caption = element('figcaption', '', element('span', '', element('code', '', path)))
      const figure = element('figure', 'source', caption)
      figure.dataset.file = path
      figures.set(path, figure)
      list.append(figure)
      editing.adopt(figure)
      if (path === named) editing.open(figure, true)
    }
  })
}
