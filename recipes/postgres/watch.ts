import type { Socket } from 'node:net'
import type { Client, ClientBase } from 'pg'

export interface Watcher {
  /** Rejects if the connection breaks. */
  lost: Promise<never>
  /** From here on, the database may be silent for as long as it likes. */
  allowSilence(): void
  stop(): void
}

/** Breaks the connection if no byte crosses it for `silenceMs`. */
export function watch(client: ClientBase, silenceMs: number): Watcher {
  const socket = (client as Client).connection.stream as Socket
  const giveUp = (): unknown => socket.destroy(new Error('Query read timeout'))
  socket.setTimeout(silenceMs).on('timeout', giveUp)

  const { promise: lost, reject } = Promise.withResolvers<never>()
  lost.catch(() => {}) // A running query fails too, so nobody need await this.
  // While a client is on loan, the pool does not listen for its errors.
  client.on('error', reject)

  return {
    lost,
    allowSilence: () => void socket.setTimeout(0),
    stop() {
      socket.setTimeout(0).off('timeout', giveUp)
      client.off('error', reject)
    },
  }
}
