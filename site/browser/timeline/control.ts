import { messageOf } from '../../../scripts/core/text/errors.ts'
import type { TimelineEvent } from '../../../scripts/core/timeline/events.ts'
import { button, element } from '../dom.ts'
import { whenDownloaded } from '../lazy.ts'
import type { Recorded, TimelineView } from './view.ts'

const mostEvents = 400

/** The Timeline button and its panel. It keeps the events, and downloads the view when it is opened. */
export class TimelineControl {
  readonly button: HTMLButtonElement = button('Timeline', () => this.#toggle(), 'live-only')
  readonly panel: HTMLElement = element('div', 'timeline')
  #recorded: Recorded = { events: [], isCut: false }
  #view: TimelineView | undefined
  #opensByItself: boolean
  #isDrawDue = false

  constructor(opensByItself = false) {
    this.#opensByItself = opensByItself
    this.button.hidden = this.panel.hidden = true
    this.button.ariaExpanded = 'false'
  }

  /** Starts afresh, for a new run or command. */
  begin(): void {
    this.#recorded = { events: [], isCut: false }
    this.button.hidden = false
    if (this.#opensByItself && this.panel.hidden) this.#toggle()
    // From now on, the reader's choice stands.
    this.#opensByItself = false
    this.#drawSoon()
  }

  add(event: TimelineEvent): void {
    const recorded = this.#recorded
    if (recorded.isCut) return
    if (event.type === 'flood' || recorded.events.length === mostEvents) recorded.isCut = true
    else recorded.events.push(event)
    this.#drawSoon()
  }

  #toggle(): void {
    this.panel.hidden = !this.panel.hidden
    this.button.ariaExpanded = String(!this.panel.hidden)
    this.#drawSoon()
  }

  #drawSoon(): void {
    if (this.panel.hidden || this.#isDrawDue) return
    this.#isDrawDue = true
    requestAnimationFrame(async () => {
      try {
        const { TimelineView } = await whenDownloaded(import('./view.ts'))
        this.#view ??= new TimelineView(this.panel)
        this.#view.draw(this.#recorded)
      } catch (error) {
        this.panel.replaceChildren(element('p', 'problem', messageOf(error)))
      } finally {
        this.#isDrawDue = false
      }
    })
  }
}
