// Shows one slide at a time, in the projector's window or, with `?notes`, in the speaker's.
import { all, button, statusLine } from '../dom.ts'
import { takeToken } from '../token.ts'
import { fit } from './fit.ts'
import { followOtherWindow, isSpeaker, openNotes, type Position } from './other-window.ts'
import { showRoomAddress } from './room-address.ts'
import { speakerView } from './speaker.ts'

const deck = document.querySelector('.deck') as HTMLElement
const nav = deck.querySelector('nav') as HTMLElement
const slides = all('.slide', deck)
const showNotes = isSpeaker ? speakerView(deck) : undefined
const livened = new Set<HTMLElement | undefined>()

// A slide is always 1280 by 720, and is scaled, so it is the same on every screen.
function scale(): void {
  const width = showNotes ? innerWidth / 2 : innerWidth
  deck.style.setProperty('--scale', String(Math.min(width / 1280, innerHeight / 720)))
}
deck.classList.add('presenting')
document.body.classList.add('has-deck')
scale()
addEventListener('resize', scale)

const faces = ['Fraunces', '"Source Sans 3"', '"JetBrains Mono"']
await Promise.allSettled(faces.map((face) => document.fonts.load(`1em ${face}`)))

const counter = statusLine('counter')
showRoomAddress(isSpeaker ? null : deck.querySelector('.go-to'))
if (!isSpeaker) nav.append(button('Notes', openNotes))
nav.append(
  button('Previous', () => go(current() - 1)),
  counter,
  button('Next', forward),
)

/** Counts from 1. A track's step, such as `#step-3`, stands for its first slide. */
function current(): number {
  const name = location.hash.slice(1)
  const first = name ? document.getElementById(name)?.querySelector<HTMLElement>('.slide') : null
  return first ? slides.indexOf(first) + 1 : within(Number.parseInt(name, 10) || 1)
}

function within(number: number): number {
  return Math.min(Math.max(number, 1), slides.length)
}

function slideAt(number: number): HTMLElement {
  return slides[number - 1] as HTMLElement
}

/** The output of a slide comes first, so that the room can be asked what it will be. */
function forward(): void {
  const isWaiting = slideAt(current()).matches(
    ':not(.revealed, [data-kind="task"]):has(.documented :is(.output, .server-log))',
  )
  go(current() + (isWaiting ? 0 : 1), isWaiting)
}

function position(): Position {
  const revealed = all('.revealed', deck).map((slide) => slides.indexOf(slide) + 1)
  return { number: current(), revealed }
}

function go(number: number, reveal = false): void {
  const { revealed } = position()
  show({ number: within(number), revealed: reveal ? [...revealed, number] : revealed })
  tellOtherWindow()
}

function show({ number, revealed }: Position): void {
  for (const [index, slide] of slides.entries()) {
    slide.classList.toggle('revealed', revealed.includes(index + 1))
  }
  // Setting the hash would fire `hashchange`, and the two windows would echo each other.
  if (number !== current()) history.pushState(history.state, '', `#${number}`)
  draw()
}

function draw(): void {
  const slide = slideAt(current())
  for (const other of slides) other.classList.toggle('current', other === slide)
  fit(slide)
  counter.textContent = `${current()} / ${slides.length}`
  if (showNotes) showNotes(slide, slides[current()])
  else liven(slide.closest<HTMLElement>('[data-recipe]') ?? undefined)
}

/** Each recipe gets its engine when the talk reaches it. */
function liven(recipe?: HTMLElement): void {
  if (livened.has(recipe)) return
  livened.add(recipe)
  import('../live/main.ts').then(({ goLive }) => goLive(takeToken(), recipe))
}

/** Space presses a button that was reached by keyboard, but not one that the mouse left focused. */
let clicked: Element | null = null

// A presenter's clicker sends the two page keys, or the two arrows.
const moves: Record<string, () => void> = {
  ArrowRight: forward,
  PageDown: forward,
  ' ': forward,
  'Shift+ ': () => go(current() - 1),
  ArrowLeft: () => go(current() - 1),
  PageUp: () => go(current() - 1),
  End: () => go(slides.length),
  Home: () => go(1),
}

addEventListener('keydown', (event) => {
  const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event
  const isTyping = target instanceof HTMLTextAreaElement && target.value !== ''
  if (altKey || ctrlKey || metaKey || (isTyping && !key.startsWith('Page'))) return
  if (key === ' ' && target instanceof HTMLButtonElement && target !== clicked) return
  const move = (shiftKey && moves[`Shift+${key}`]) || moves[key]
  if (!move) return
  event.preventDefault()
  move()
})
addEventListener('click', ({ target, detail }) => {
  // A click that a key made has no count.
  clicked = detail > 0 ? (target as Element).closest('button') : null
})
addEventListener('focusout', () => {
  clicked = null
})
deck.addEventListener('click', ({ target }) => {
  if ((target as Element).closest('.transcript button')) go(current(), true)
})
// Back, Forward and a number typed in the address.
addEventListener('hashchange', () => go(current()))
const tellOtherWindow = followOtherWindow(position, show)
draw()
