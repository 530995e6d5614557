import { duration } from '../../../scripts/core/text/clock.ts'
import { visible } from '../../../scripts/core/text/visible.ts'
import { outputClassifier } from '../../colouring/output-lines.ts'
import { element } from '../dom.ts'

/** Output that arrives within this time of a piece's start joins that piece. */
const samePieceMs = 20
const mostPieces = 1000

/** Appends output to a container as pieces, each with the time at which it arrived. */
export class TimedOutput {
  readonly #container: HTMLElement
  #classify = outputClassifier()
  #piece: { text: HTMLElement; ms: number } | undefined
  #midLine = false
  /** Whether new output scrolls into view. It does not while the reader has scrolled back. */
  #follows = true
  #isScrollDue = false
  #lastTop = 0

  constructor(container: HTMLElement) {
    this.#container = container
    container.addEventListener('scroll', () => this.#noteScroll())
  }

  get isEmpty(): boolean {
    return !this.#container.hasChildNodes()
  }

  /** Goes to the end for a new command, and first clears what is there if told to. */
  resume(clear: boolean): void {
    if (clear) this.#container.replaceChildren()
    this.#piece = undefined
    this.#follows = true
    this.#lastTop = 0
  }

  command(text: string, control: HTMLElement): void {
    this.#classify = outputClassifier()
    this.#add(element('div', 'command', element('code', '', text), control))
  }

  /** A word from the cookbook, rather than from a program. */
  note(text: string): void {
    this.#add(element('p', 'note', text))
  }

  write(text: string, ms: number): void {
    if (!this.#piece || (!this.#midLine && ms - this.#piece.ms > samePieceMs)) {
      this.#piece = { text: element('pre', 'output'), ms }
      const time = element('span', 'arrival', duration(ms))
      this.#container.append(element('div', 'piece', this.#piece.text, time))
      // Dropping the oldest would move the text of a reader who has scrolled back.
      if (this.#follows && this.#container.childElementCount > mostPieces)
        this.#container.firstElementChild?.remove()
    }
    // Body lines stay one text node, so that a flood of them is cheap to lay out.
    let body = ''
    for (const line of text.split(/(?<=\n)/)) {
      const { kind, name, text: rest } = this.#classify(line.split('\t').map(visible).join('\t'))
      if (kind === 'body') body += rest
      else {
        this.#piece.text.append(body, element('span', kind, element('b', '', name), rest))
        body = ''
      }
    }
    this.#piece.text.append(body)
    this.#midLine = !text.endsWith('\n')
    this.#follow()
  }

  #add(line: HTMLElement): void {
    this.#container.append(line)
    this.#piece = undefined
    this.#follow()
  }

  #follow(): void {
    if (this.#isScrollDue) return
    this.#isScrollDue = true
    requestAnimationFrame(() => {
      this.#isScrollDue = false
      this.#noteScroll()
      if (this.#follows) this.#container.scrollTop = this.#container.scrollHeight
      this.#lastTop = this.#container.scrollTop
    })
  }

  #noteScroll(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.#container
    if (scrollHeight - scrollTop - clientHeight < 4) this.#follows = true
    else if (scrollTop < this.#lastTop) this.#follows = false
    this.#lastTop = scrollTop
  }
}
