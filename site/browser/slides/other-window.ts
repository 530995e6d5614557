// Keeps the projector's window and the speaker's on the same slide.

export interface Position {
  /** Counts from 1. */
  number: number
  /** The numbers of the slides whose output is on show. */
  revealed: number[]
}

interface Message {
  pair: string
  fromSpeaker: boolean
  /** Without one, it asks for the other's. */
  position?: Position
}

export const isSpeaker = new URLSearchParams(location.search).has('notes')

/** The two windows end their names alike, so a third with the same deck disturbs neither. */
function pair(): string {
  return /^(?:slides|notes)-(.+)/.exec(window.name)?.[1] ?? ''
}

export function openNotes(): void {
  if (!pair()) window.name = `slides-${Math.random()}`
  window.open(`?notes${location.hash}`, `notes-${pair()}`, 'width=1200,height=700')
}

/** Returns what tells the other window of a move. */
export function followOtherWindow(own: () => Position, show: (to: Position) => void): () => void {
  const channel = new BroadcastChannel(location.pathname)
  const send = (position?: Position): void =>
    channel.postMessage({ pair: pair(), fromSpeaker: isSpeaker, position } satisfies Message)
  channel.onmessage = ({ data }: MessageEvent<Message>) => {
    if (data.pair !== pair() || data.fromSpeaker === isSpeaker) return
    if (data.position) show(data.position)
    else send(own())
  }
  // When either window is loaded, or comes back from another page, the projector decides.
  const meet = (): void => send(isSpeaker ? undefined : own())
  addEventListener('pageshow', ({ persisted }) => persisted && meet())
  meet()
  return () => send(own())
}
