// Matches by following every possible path at once. It finds the longest match, as POSIX asks, in
// time that grows only in step with the text. JavaScript's own matcher promises neither.
import type { Bytes } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import type { Node } from './tree.ts'

/** A state with no `next` and none of the optional fields is the end of a match. */
interface State {
  /** In order of preference. */
  next: State[]
  members?: boolean[]
  assertion?: RegExp
  /** The index at which to record the current position, as the start or end of a group. */
  slot?: number
  /** The last step that reached it. */
  step?: number
}

/** The start and end of the match, then those of each group. */
export type Positions = number[]

const mostStates = 20_000
const mostVisits = 1e8

export class Automaton {
  readonly #start: State
  #states = 0
  #step = 0
  /** The work done on the current text. */
  #visits = 0

  constructor(tree: Node) {
    this.#start = this.#compile({ kind: 'group', item: tree, index: 0 }, { next: [] })
  }

  find(text: Bytes, from: number): Positions | undefined {
    let best: Positions | undefined
    let threads: [State, Positions][] = []
    let at = from
    if (from === 0) this.#visits = 0

    const follow = (state: State, positions: Positions): void => {
      if (state.step === this.#step) return
      state.step = this.#step
      if (++this.#visits > mostVisits) throw new Unavailable('So slow a regular expression')
      const { assertion, slot, next } = state
      if (assertion) assertion.lastIndex = at
      if (assertion?.test(text) === false) return
      const noted = slot === undefined ? positions : positions.slice()
      if (slot !== undefined) noted[slot] = at
      if (state.members) threads.push([state, noted])
      else if (next.length === 0) best = noted
      else for (const following of next) follow(following, noted)
    }

    for (this.#step++; at <= text.length && (!best || threads.length > 0); ) {
      if (!best) follow(this.#start, [])
      const waiting = threads
      const byte = text.charCodeAt(at++)
      threads = []
      this.#step++
      for (const [{ members, next }, positions] of waiting) {
        const startsLater = best && (positions[0] as number) > (best[0] as number)
        if (members?.[byte] && !startsLater) follow(next[0] as State, positions)
      }
    }
    return best
  }

  #compile(node: Node, after: State): State {
    if (++this.#states > mostStates) throw new Unavailable('So large a regular expression')
    switch (node.kind) {
      case 'byte':
        return { next: [after], members: node.members }
      case 'assertion':
        return { next: [after], assertion: new RegExp(node.source, 'y') }
      case 'sequence':
        return node.items.reduceRight((next, item) => this.#compile(item, next), after)
      case 'choice':
        return { next: node.items.map((item) => this.#compile(item, after)) }
      case 'group': {
        const end = { next: [after], slot: node.index * 2 + 1 }
        return { next: [this.#compile(node.item, end)], slot: node.index * 2 }
      }
      case 'repeat': {
        const { item, min, max } = node
        let state = after
        if (max === Infinity) {
          state = { next: [after] }
          state.next.unshift(this.#compile(item, state))
        } else {
          for (let count = min; count < max; count++) {
            state = { next: [this.#compile(item, state), after] }
          }
        }
        for (let count = 0; count < min; count++) state = this.#compile(item, state)
        return state
      }
      default:
        throw new Unavailable('A back-reference in so involved a regular expression')
    }
  }
}
