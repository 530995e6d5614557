// Where the marks go, from left to right. Much happens within a millisecond, so a mark is moved
// right until it clears the last one of its row. That keeps the order exact, and long waits long.
import type { Mark, Row } from './marks.ts'

export interface Layout {
  /** Of each mark's middle, in pixels. */
  places: Map<Mark, number>
  /** Where each blocked stretch ends. */
  ends: Map<Mark, number>
  width: number
}

/** Waits get at least this share of the room, even if the marks must then scroll. */
const leastForWaits = 0.45

/** `step` is a mark's width. */
export function layOut(marks: Mark[], room: number, step: number): Layout {
  const points = marks
    .flatMap((mark) => {
      const ms = mark.event.type === 'blocked' ? mark.event.ms : 0
      const start = { mark, ms: mark.ms, isEnd: false }
      return ms ? [start, { mark, ms: mark.ms + ms, isEnd: true }] : [start]
    })
    .sort((a, b) => a.ms - b.ms || Number(b.isEnd) - Number(a.isEnd))

  function withScale(pixelsPerMs: number): Layout {
    const layout: Layout = { places: new Map(), ends: new Map(), width: 0 }
    const lastIn = new Map<Row, number>()
    let [x, now] = [step / 2, 0]
    for (const { mark, ms, isEnd } of points) {
      const clear = (lastIn.get(mark.row) ?? -step) + step
      x = Math.max(x + Math.max((ms - now) * pixelsPerMs, step / 4), clear)
      now = ms
      lastIn.set(mark.row, x)
      layout[isEnd ? 'ends' : 'places'].set(mark, x)
    }
    // With room for the last mark's label.
    return { ...layout, width: x + 4 * step }
  }

  const forWaits = Math.max(room - withScale(0).width, room * leastForWaits)
  // A run of a few milliseconds is not stretched until they look like waits.
  const layout = withScale(Math.min(forWaits / (points.at(-1)?.ms || 1), step / 2))
  return { ...layout, width: Math.max(layout.width, room) }
}
