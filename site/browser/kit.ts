// The page at /kit/. What is ticked is kept in the address, for a reload or a bookmark.
import { choose, type Kit } from '../../scripts/core/kit/kit-choice.ts'
import { all, element } from './dom.ts'

const page = all('.kit')[0] as HTMLElement
const kit: Kit = JSON.parse(page.dataset.kit ?? '')
const url = new URL(page.dataset.url ?? '', location.href).href
const boxes = [...page.querySelectorAll('input')]
const ticked = (): string[] => boxes.filter((box) => box.checked).map((box) => box.value)

function draw(): void {
  for (const [name, text] of Object.entries(choose(kit, ticked(), url))) {
    for (const place of all(`[data-shows=${name}]`)) {
      const parts = text.split(/((?:^| )\/\/ .*)/m)
      const shown = parts.map((part, index) =>
        index % 2 ? element('span', 'comment', part) : part,
      )
      ;(place.querySelector('code') ?? place).replaceChildren(...shown)
    }
  }
}

const asked = new URLSearchParams(location.search).get('with')?.split(',')
if (asked) for (const box of boxes) box.checked = asked.includes(box.value)
draw()

page.addEventListener('change', () => {
  history.replaceState(null, '', `?with=${ticked()}`)
  draw()
})
