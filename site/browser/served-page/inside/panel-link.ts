// The frame's only way out: messages to the panel, two frames up.
import { messageOf } from '../../../../scripts/core/text/errors.ts'
import { borrowSocket } from '../../../engine/socket-port.ts'
import { type Client, NotShown } from '../http.ts'
import type { FromFrame } from '../messages.ts'

export const panel: Window = parent.parent

export function tell(message: FromFrame, ...ports: MessagePort[]): void {
  panel.postMessage(message, '*', ports)
}

export const client: Client = {
  connect() {
    const { port1, port2 } = new MessageChannel()
    tell({ type: 'connect' }, port2)
    return borrowSocket(port1)
  },
  note: (text) => tell({ type: 'note', text }),
}

/** A script hears only that a request failed. If that is the frame's doing, the reader hears why. */
export function explain(error: unknown): void {
  if (error instanceof NotShown) client.note(messageOf(error))
}

/** Also calls the target's `on…` property, as the browser's own classes do. */
export function fire(target: EventTarget, event: Event): void {
  try {
    Reflect.get(target, `on${event.type}`)?.call(target, event)
  } catch (error) {
    reportError(error)
  }
  target.dispatchEvent(event)
}
