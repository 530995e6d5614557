// The timeline is a table with a row for each event. Its styles lay those rows out as marks in
// lanes, so the chart, the list and what a screen reader reads are the same elements.

import { duration } from '../../../scripts/core/text/clock.ts'
import type { TimelineEvent } from '../../../scripts/core/timeline/events.ts'
import { button, element } from '../dom.ts'
import { piecesOf } from './bytes.ts'
import { type Layout, layOut } from './layout.ts'
import { type Mark, marksOf, type Row } from './marks.ts'

export interface Recorded {
  events: TimelineEvent[]
  /** Later events were left out. */
  isCut: boolean
}

const legend = { read: 'received', write: 'sent', end: 'closed', broken: 'cut or reset' }

/** The styles change each part's `display`, after which some browsers forget what it is. */
function part(
  tag: 'table' | 'tr' | 'th' | 'td',
  role: string,
  ...children: (Node | string)[]
): HTMLElement {
  return Object.assign(element(tag, '', ...children), { role })
}

function placed(className: string, at: Record<string, number>, text = ''): HTMLElement {
  return place(element('span', className, text), at)
}

function place(node: HTMLElement, at: Record<string, number>): HTMLElement {
  for (const [name, value] of Object.entries(at)) node.style.setProperty(`--${name}`, `${value}`)
  return node
}

export class TimelineView {
  readonly #names = element('div', 'names')
  readonly #lanes = element('div', 'lanes')
  readonly #head = part(
    'tr',
    'row',
    ...['Time', 'Where', 'What'].map((name) => part('th', 'columnheader', name)),
  )
  readonly #table = part('table', 'table', this.#head)
  readonly #scroller = element('div', 'scroller', this.#lanes, this.#table)
  readonly #remark = element('p', 'remark')
  readonly #details = element('div', 'details')
  readonly #rows = new Map<TimelineEvent, HTMLElement>()
  #recorded: Recorded = { events: [], isCut: false }
  #marks: Mark[] = []
  #chosen: TimelineEvent | undefined

  constructor(panel: HTMLElement) {
    const chart = element('div', 'plot as-chart', this.#names, this.#scroller)
    const asList = button('List', () => {
      asList.ariaPressed = String(!chart.classList.toggle('as-chart'))
      this.draw(this.#recorded)
    })
    asList.ariaPressed = 'false'
    const keys = Object.entries(legend).map(([kind, name]) => element('span', `key ${kind}`, name))
    const [previous, next] = [
      button('Earlier', () => this.#move(-1)),
      button('Later', () => this.#move(1)),
    ]
    const bar = element('div', 'bar', element('p', 'legend', ...keys), previous, next, asList)
    for (const drawing of [this.#names, this.#lanes, bar.firstChild as HTMLElement])
      drawing.ariaHidden = 'true'
    this.#table.ariaLabel = 'Timeline'
    this.#details.role = 'status'
    this.#table.addEventListener('keydown', (event) => this.#onKey(event))
    panel.replaceChildren(bar, chart, this.#remark, this.#details)
    this.#choose(undefined)
    let width = panel.clientWidth
    new ResizeObserver(() => {
      if (width !== panel.clientWidth) this.draw(this.#recorded)
      width = panel.clientWidth
    }).observe(panel)
  }

  draw(recorded: Recorded): void {
    if (recorded !== this.#recorded) {
      this.#rows.clear()
      this.#table.replaceChildren(this.#head)
      this.#scroller.scrollLeft = 0
      this.#choose(undefined)
    }
    this.#recorded = recorded
    const { marks, rows } = marksOf(recorded.events)
    this.#marks = marks
    this.#names.replaceChildren(
      ...rows.map(({ name, about }) =>
        element('p', '', element('b', '', name), element('span', '', about)),
      ),
    )
    const step = 1.25 * Number.parseFloat(getComputedStyle(this.#scroller).fontSize)
    const layout = layOut(marks, this.#scroller.clientWidth, step)
    place(this.#scroller, { width: layout.width, rows: rows.length })
    const isOver = marks.some(({ event }) => event.type === 'exit')
    this.#drawLanes(rows, layout, step, isOver || recorded.isCut)
    this.#drawMarks(rows, layout)

    const open = rows.filter(({ lane, hasEnded }) => lane && !hasEnded).map(({ name }) => name)
    this.#remark.textContent = recorded.isCut
      ? `Too much happened to show it all. These are the first ${marks.length} events.`
      : open.length > 0 && !isOver
        ? `Kept open: ${open.join(', ')}.`
        : ''
  }

  /** A line for each connection, and the times of some marks along the top. */
  #drawLanes(rows: Row[], { places, width }: Layout, step: number, isOver: boolean): void {
    const lastX = Math.max(0, ...places.values())
    const lines = rows.flatMap((row, index) => {
      const own = this.#marks.filter((mark) => mark.row === row)
      if (!row.lane) return []
      const x = own[0]?.event.type === 'open' ? (places.get(own[0]) ?? 0) : 0
      const end = row.hasEnded ? (places.get(own.at(-1) as Mark) ?? 0) : isOver ? lastX : width
      return placed('line', { x, row: index, length: end - x })
    })
    let free = 0
    const times = this.#marks.flatMap((mark) => {
      const x = places.get(mark) ?? 0
      if (x < free) return []
      free = x + 3.5 * step
      return placed('time', { x }, duration(mark.ms))
    })
    this.#lanes.replaceChildren(...times, ...lines)
  }

  #drawMarks(rows: Row[], { places, ends, width }: Layout): void {
    const nextIn = new Map<Row, number>()
    let after: HTMLElement | null = null
    for (const mark of this.#marks.toReversed()) {
      // A row that is there stays where it is, so that it keeps the focus.
      const node: HTMLElement =
        this.#rows.get(mark.event) ?? this.#table.insertBefore(this.#rowFor(mark), after)
      const x = places.get(mark) ?? 0
      const length = ends.has(mark) ? (ends.get(mark) ?? 0) - x : 0
      place(node, {
        x,
        row: rows.indexOf(mark.row),
        length,
        room: (nextIn.get(mark.row) ?? width) - x,
      })
      node.children[0]?.replaceChildren(duration(mark.ms))
      node.children[1]?.replaceChildren(mark.row.name)
      if (mark.label) nextIn.set(mark.row, x)
      after = node
    }
    this.#showChoice()
  }

  #rowFor({ event, kind, what, label }: Mark): HTMLElement {
    const chooser = button('', () => this.#choose(event), `mark ${kind}`)
    chooser.append(element('span', '', what))
    chooser.title = what
    const caption = Object.assign(element('span', 'label', label), { ariaHidden: 'true' })
    const row = part(
      'tr',
      'row',
      part('td', 'cell'),
      part('td', 'cell'),
      part('td', 'cell', chooser, caption),
    )
    this.#rows.set(event, row)
    return row
  }

  #onKey(event: KeyboardEvent): void {
    const all = this.#marks.length
    const steps = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -all, End: all }
    if (!(event.key in steps) || event.altKey || event.metaKey) return
    // On a slide, these keys would also turn the page.
    event.stopPropagation()
    event.preventDefault()
    this.#chosen ??= this.#marks[0]?.event
    this.#move(steps[event.key as keyof typeof steps])?.focus({ preventScroll: true })
  }

  #move(step: number): HTMLElement | undefined {
    const from = this.#marks.findIndex(({ event }) => event === this.#chosen)
    const event = this.#marks[Math.min(Math.max(from + step, 0), this.#marks.length - 1)]?.event
    this.#choose(event)
    const chooser = (event && this.#rows.get(event)?.querySelector('button')) ?? undefined
    chooser?.scrollIntoView({ block: 'nearest', inline: 'nearest' })
    return chooser
  }

  #choose(event: TimelineEvent | undefined): void {
    this.#chosen = event
    this.#showChoice()
    const mark = this.#marks.find((it) => it.event === event)
    if (!mark || !event) {
      this.#details.replaceChildren(
        element(
          'p',
          'remark',
          'Choose a mark to see what it is. Marks too close to see are spread out, in their true order.',
        ),
      )
      return
    }
    const title = element(
      'p',
      '',
      element('b', '', `${duration(mark.ms)}, ${mark.row.name}. `),
      mark.what,
    )
    this.#details.replaceChildren(title)
    if (!('bytes' in event)) return
    const pieces = piecesOf(event.bytes, event.type === 'write' && event.isChunked)
    const bytes = element(
      'pre',
      '',
      ...pieces.map(({ kind, text }) => (kind === 'text' ? text : element('span', kind, text))),
    )
    // It scrolls, which a keyboard must reach. A screen reader reads it only when asked to.
    this.#details.append(
      Object.assign(bytes, { tabIndex: 0, role: 'group', ariaLabel: 'Bytes', ariaLive: 'off' }),
    )
  }

  /** Tab stops at one mark, and the arrow keys lead to the others. */
  #showChoice(): void {
    const stop = this.#chosen ?? this.#marks[0]?.event
    for (const [event, row] of this.#rows) {
      const chooser = row.querySelector('button') as HTMLElement
      chooser.tabIndex = event === stop ? 0 : -1
      chooser.ariaCurrent = event === this.#chosen ? 'true' : null
    }
  }
}
