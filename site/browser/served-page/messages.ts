// What the panel and its frame say to each other. The panel trusts none of what it hears.
import type { Outgoing } from './http.ts'

/** The name under which a page's scripts find the frame's stand-in for `location`. */
export const locationName = 'servedLocation'

/** An entry of the history. The frame is sent one when Back stays within its document. */
export interface Address {
  url: string
  state: unknown
}

export type FromFrame =
  /** Comes with a port, over which the panel lends a connection to the server. */
  | { type: 'connect' }
  | { type: 'navigate'; request: Outgoing; replaces?: boolean }
  /** The address has changed, and the document stays. */
  | { type: 'push'; place: Address; replaces?: boolean }
  | { type: 'go'; steps: number }
  | { type: 'note'; text: string }
