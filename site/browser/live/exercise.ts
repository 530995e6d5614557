import { all, button, element } from '../dom.ts'
import { addCheck } from './check.ts'
import type { Editing } from './editing.ts'
import type { Engine } from './engine.ts'
import type { PageState } from './page-state.ts'
import { diffView } from './problem-view.ts'

/** Makes an exercise's page live: Check, hints that are remembered, and the solution as a diff. */
export function addExercise(page: HTMLElement, state: PageState, editing: Editing): void {
  const part = (selector: string): HTMLElement => page.querySelector(selector) as HTMLElement
  const answer = part('.answer .source')
  addCheck(part('.check'), page.dataset.exercise ?? '', state, editing.types)
  addHints(part('.hints'), state.engine)
  addSolution(part('.solution'), state)
  untilWanted(answer, state.engine).then(() => editing.open(answer, false))
}

/** The editor is what this page is for, so it opens unasked, without taking the focus. */
async function untilWanted(answer: HTMLElement, engine: Engine): Promise<void> {
  // Over a network it is a large download, which waits until somebody is there to use it.
  if (engine.place === 'browser') {
    const inView = new Promise((resolve) => {
      new IntersectionObserver((entries, observer) => {
        if (entries.some(({ isIntersecting }) => isIntersecting)) resolve(observer.disconnect())
      }).observe(answer)
    })
    const isAttended = new Promise((resolve) => {
      for (const type of ['pointermove', 'pointerdown', 'keydown', 'scroll', 'focusin']) {
        addEventListener(type, resolve, { once: true })
      }
      // There are files this early only if an answer is stored.
      engine.watch(({ files }) => files.length > 0 && resolve(true))
    })
    await Promise.all([inView, isAttended])
  }
}

function addHints(section: HTMLElement, engine: Engine): void {
  const hints = all('details', section) as HTMLDetailsElement[]
  let revealed = 0
  const show = (count: number): void => {
    for (const [index, hint] of hints.entries()) {
      hint.classList.toggle('static-only', index >= count)
      if (index >= revealed) hint.open = index < count
    }
    revealed = count
    next.hidden = count >= hints.length
  }
  const next = button(
    'Show a hint',
    async () => {
      const count = revealed + 1
      // When progress cannot be stored, the bar says so, and the hint shows all the same.
      await engine.ask({ type: 'hint' }).catch(() => {})
      show(Math.max(count, revealed))
      hints[count - 1]?.querySelector('summary')?.focus()
    },
    'live-only',
  )
  section.append(next)
  engine.watch((state) => show(Math.max(state.hints, revealed)))
}

function addSolution(details: HTMLElement, state: PageState): void {
  const view = element('div', 'live-only')
  details.querySelector('.source')?.after(view)

  async function draw(): Promise<void> {
    if (!details.hasAttribute('open')) return
    try {
      const { diff } = await state.engine.ask({ type: 'solution' })
      const same = element('p', '', 'Your code is the same as the solution.')
      view.replaceChildren(diff.length > 0 ? diffView(diff, '- yours  + the solution') : same)
    } catch (error) {
      view.replaceChildren((error as Error).message)
    }
  }

  details.addEventListener('toggle', () => state.settle().then(draw, draw))
  state.engine.watch(draw)
}
