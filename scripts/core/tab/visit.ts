// The served page's hold on a server, and its connections to it.
import { withCrashSite } from '../terminals/crash-site.ts'
import type { RawSocket } from '../terminals/raw-socket.ts'
import type { Terminals } from '../terminals/terminals.ts'
import { liveLimits } from './limits.ts'
import type { OnEvent } from './prompt-turn.ts'
import type { RunResult, SocketRequest } from './protocol.ts'

export class Visit {
  readonly #sockets = new Map<number, RawSocket>()
  #host: { session: Terminals; end(result: RunResult): void } | undefined

  /** Resolves when the server has ended or been replaced, or the next visit begins. */
  begin(session: Terminals, replaced: AbortSignal, onEvent: OnEvent): Promise<RunResult> {
    const { server, sandbox } = session
    const { promise, resolve } = Promise.withResolvers<RunResult>()
    const host = { session, end: resolve }
    this.#host?.end({ problems: [], stopped: true })
    this.#host = host
    const end = (result: RunResult): void => {
      if (this.#host === host) this.#host = undefined
      resolve(result)
    }
    replaced.addEventListener('abort', () => {
      if (!this.#host || this.#host === host) this.#closeSockets()
      end({ problems: [], stopped: true })
    })
    void server.process.exited.then(() => {
      const [kind, message = ''] = [server.troubleKind, server.ending()]
      const serverLog = sandbox.asDocumented(server.log)
      end({ problems: [withCrashSite({ kind, line: 0, message, serverLog })] })
    })
    server.process.resetBudget()
    server.onPageTimeline = (event) => onEvent({ type: 'timeline', event })
    onEvent({ type: 'start', text: '' })
    return promise
  }

  /** Never starts a server, so a page that keeps reconnecting cannot disturb a later Run. */
  use({ socket: id, action, bytes = '' }: SocketRequest): Promise<string> | undefined {
    if (action === 'open' && this.#host && this.#sockets.size < liveLimits.sockets) {
      this.#sockets.set(id, this.#host.session.sandbox.connect())
    }
    const socket = this.#sockets.get(id)
    if (!socket) throw new Error('The connection failed.')
    if (action === 'read') return socket.read()
    if (action === 'write') socket.write(bytes)
    if (action === 'close') {
      socket.close()
      this.#sockets.delete(id)
    }
    return undefined
  }

  #closeSockets(): void {
    for (const socket of this.#sockets.values()) socket.close()
    this.#sockets.clear()
  }
}
