import { EventEmitter } from 'node:events'
import type { ServerResponse } from 'node:http'
import { cut } from './cut.ts'

/** How soon to notice a session that has left the store unannounced. */
const RECHECK_MS = 1000

/** Cuts responses, such as event streams, that would outlive their session. */
export class OpenResponses {
  readonly #checks = new EventEmitter().setMaxListeners(0)

  /** Cuts `res` if it is still open when `msLeft` says that time is up. */
  watch(res: ServerResponse, key: string, msLeft: () => number): void {
    let timer: NodeJS.Timeout | undefined
    const stop = (): void => {
      clearTimeout(timer)
      this.#checks.off(key, check)
    }
    const check = (): void => {
      stop()
      if (res.writableEnded || res.req.socket.destroyed) return
      const left = msLeft()
      if (left <= 0) return void cut(res)
      timer = setTimeout(check, Math.min(left, RECHECK_MS)).unref()
      this.#checks.on(key, check)
    }
    res.once('close', stop)
    check()
  }

  /** Checks a session's responses at once, as after a logout. */
  recheck(key: string): void {
    this.#checks.emit(key)
  }
}
