// Shared: this file is the same in every recipe that has it.
import type { ServerHttp2Session, ServerHttp2Stream } from 'node:http2'
import type { Server, Socket } from 'node:net'

/**
 * Watches the connections that never show an HTTP/1 request: those that are
 * silent in the TLS handshake, and those that speak HTTP/2.
 */
export class RawConnections {
  /** Every TCP connection, whatever runs over it. */
  readonly #all = new Set<Socket>()
  readonly #sessions = new Set<ServerHttp2Session>()
  readonly #busy = new Set<Socket | ServerHttp2Stream>()
  #sweep?: NodeJS.Timeout

  constructor(server: Server) {
    server.on('connection', (socket) => {
      this.#all.add(socket)
      socket.once('close', () => this.#all.delete(socket))
    })
    server.on('session', (session: ServerHttp2Session) => {
      this.#sessions.add(session)
      session.once('close', () => this.#sessions.delete(session))
      session.on('stream', (stream) => this.waitFor(stream))
      if (this.#sweep) session.close()
    })
  }

  /** Puts the sweep off until this has closed. */
  waitFor(user: Socket | ServerHttp2Stream): void {
    this.#busy.add(user)
    user.once('close', () => {
      this.#busy.delete(user)
      this.#sweep?.refresh()
    })
  }

  /** Closes all that is left, once nothing has been in use for `idleMs`. */
  retire(idleMs: number): void {
    // Tells HTTP/2 clients to send no more requests. Those in flight finish.
    for (const session of this.#sessions) session.close()
    this.#sweep = setTimeout(() => {
      if (this.#busy.size === 0) this.destroy()
    }, idleMs).unref()
  }

  /** A server reports its close before its last connections report theirs. */
  closed(): Promise<unknown> {
    const closing = [...this.#busy].map(
      (user) => new Promise((resolve) => user.once('close', resolve)),
    )
    return Promise.all(closing)
  }

  destroy(): void {
    for (const socket of this.#all) socket.destroy()
  }
}
