import type { TextEvent } from '../../../scripts/core/terminals/run-block.ts'
import { element } from '../dom.ts'
import { TimedOutput } from './timed-output.ts'

/** A terminal's live output, and its server's log. */
export class Screen {
  readonly node: HTMLElement
  readonly #output: TimedOutput
  readonly #log: TimedOutput
  readonly #logPane: HTMLElement
  readonly #pencilFor: (command: string) => HTMLElement

  constructor(pencilFor: (command: string) => HTMLElement) {
    // Both panes scroll, which a keyboard must reach.
    const pane = (className: string, ariaLabel: string): HTMLElement =>
      Object.assign(element('div', className), { tabIndex: 0, role: 'group', ariaLabel })
    const [terminal, log] = [pane('terminal', 'Live output'), pane('', 'Live server log')]
    this.#pencilFor = pencilFor
    this.#output = new TimedOutput(terminal)
    this.#log = new TimedOutput(log)
    this.#logPane = element('div', 'server-log', element('p', '', 'Server log'), log)
    this.#logPane.hidden = true
    this.node = element('div', 'screen', terminal, this.#logPane)
  }

  get hasLog(): boolean {
    return !this.#logPane.hidden
  }

  /** Returns what shows the events of a run that begins now. */
  begin(isFresh: boolean): (event: TextEvent) => void {
    const [output, log] = [this.#output, this.#log]
    // Times count from the first command, as the timeline's do.
    let started: number | undefined
    if (isFresh) this.#logPane.hidden = true
    for (const pane of [output, log]) pane.resume(isFresh)

    return ({ type, text }) => {
      const now = performance.now()
      if (type === 'command') started ??= now
      if (type === 'command') return output.command(text, this.#pencilFor(text))
      if (type === 'note') return output.note(text)
      if (type === 'start' && !output.isEmpty) {
        output.note('This is a new server. What the last one had in memory is gone.')
      }
      if (!text) return
      if (type !== 'output') this.#logPane.hidden = false
      ;(type === 'output' ? output : log).write(text, now - (started ?? now))
    }
  }
}
