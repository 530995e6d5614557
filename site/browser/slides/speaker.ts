import { clock } from '../../../scripts/core/text/clock.ts'
import { button, element } from '../dom.ts'

/** Adds the notes and the clock beside the deck. Returns what shows them for a slide. */
export function speakerView(deck: HTMLElement): (slide: HTMLElement, next?: HTMLElement) => void {
  const time = element('strong')
  const plan = element('span')
  const notes = element('div', 'said')
  const coming = element('p', 'coming')
  /** In minutes from the start of the course. A recipe's own deck has no end. */
  let step = { start: 0, end: Number.POSITIVE_INFINITY }
  // In the history, so that it outlives a reload.
  let began: number | undefined = history.state?.began

  function setClock(): void {
    began = Date.now() - step.start * 60_000
    tick()
  }

  function tick(): void {
    if (history.state?.began !== began) history.replaceState({ began }, '')
    const seconds = Math.floor((Date.now() - (began ?? 0)) / 1000)
    const minutes = Math.floor(seconds / 60)
    time.textContent = `${clock(minutes)}:${String(seconds % 60).padStart(2, '0')}`
    const late = minutes > step.end ? ` You are ${minutes - step.end} min over.` : ''
    plan.textContent = Number.isFinite(step.end)
      ? `This step: ${clock(step.start)} to ${clock(step.end)}.${late}`
      : ''
    plan.className = late && 'late'
  }

  const timer = element('p', 'timer', time, plan, button('Set to this step’s start', setClock))
  deck.classList.add('for-speaker')
  deck.after(element('div', 'speaker', timer, notes, coming))
  setInterval(() => began && tick(), 1000)

  return (slide, next) => {
    const { start = 0, minutes = 'Infinity' } =
      slide.closest<HTMLElement>('[data-start]')?.dataset ?? {}
    step = { start: Number(start), end: Number(start) + Number(minutes) }
    notes.replaceChildren(slide.querySelector('.speaker-notes')?.cloneNode(true) ?? '')
    notes.scrollTop = 0
    coming.textContent = next
      ? `Next: ${next.querySelector('h2')?.textContent}`
      : 'This is the last slide.'
    if (began) tick()
    else setClock()
  }
}
