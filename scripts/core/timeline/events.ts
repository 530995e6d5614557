// What the tap records in a server, for the timeline.

/** Starts each line that the tap prints among the server's own output. */
export const tapMarker = '\x1etimeline:'

export interface Lane {
  /** Differs between connections, also across a cluster's processes. */
  id: string
  /** The server made this connection, as a client of something else. */
  isOutgoing: boolean
  /** The port that was connected to. */
  port?: number | undefined
}

/** Base64. Of many bytes, only the start and the end are kept. */
export interface Bytes {
  size: number
  start: string
  end?: string
}

export type Happening =
  | { type: 'open'; lane: Lane }
  /** Node's parser takes the head, so its bytes are put together again from what it found. */
  | { type: 'request'; lane: Lane; bytes: Bytes }
  | { type: 'read'; lane: Lane; bytes: Bytes; isBody?: boolean }
  | { type: 'write'; lane: Lane; bytes: Bytes; isChunked?: boolean | undefined }
  | { type: 'end'; lane: Lane; by: 'server' | 'peer'; how: 'closed' | 'cut' | 'reset' }
  | { type: 'failed'; lane: Lane; code: string }
  | { type: 'log'; bytes: Bytes }
  | { type: 'signal'; name: string }
  | { type: 'blocked'; ms: number }
  /** The tap has left events out. */
  | { type: 'flood' }
  // The runner adds these two.
  | { type: 'command'; text: string }
  | { type: 'exit'; how: string }

/** `at` is in milliseconds since 1970. */
export type TimelineEvent = Happening & { at: number }
