import type { ServerResponse } from 'node:http'
import { fail } from './catch-errors.ts'
import { cut } from './cut.ts'

/** How soon to notice a session that another process has ended. */
const RECHECK_MS = 1000

/** Cuts responses, such as event streams, that would outlive their session. */
export class OpenResponses {
  readonly #keys = new WeakMap<ServerResponse, string | undefined>()
  readonly #timers = new Map<ServerResponse, NodeJS.Timeout | undefined>()
  readonly #msLeft: (key: string) => Promise<number>

  constructor(msLeft: (key: string) => Promise<number>) {
    this.#msLeft = msLeft
  }

  /** Notes which session a response belongs to. */
  assign(res: ServerResponse, key: string | undefined): void {
    this.#keys.set(res, key)
  }

  watch(res: ServerResponse): void {
    if (this.#timers.has(res) || isOver(res)) return
    this.#timers.set(res, undefined)
    res.once('close', () => this.#forget(res))
    this.#check(res)
  }

  cutAll(key: string): void {
    for (const res of this.#timers.keys()) {
      if (this.#keys.get(res) === key && !isOver(res)) cut(res)
    }
  }

  async #check(res: ServerResponse): Promise<void> {
    const key = this.#keys.get(res)
    try {
      let left = key ? await this.#msLeft(key) : RECHECK_MS
      // Its own handler may since have logged the user in again, or out.
      if (key !== this.#keys.get(res)) left = RECHECK_MS
      if (left > 0 && !isOver(res)) {
        const wait = Math.min(left, RECHECK_MS)
        this.#timers.set(res, setTimeout(() => this.#check(res), wait).unref())
        return
      }
      if (!isOver(res)) cut(res)
    } catch (error) {
      fail(res, error) // The session may have ended, so do not go on.
    }
    // A response that is queued behind another may never get 'close'.
    this.#forget(res)
  }

  #forget(res: ServerResponse): void {
    clearTimeout(this.#timers.get(res))
    this.#timers.delete(res)
  }
}

function isOver(res: ServerResponse): boolean {
  return res.writableEnded || res.req.socket.destroyed
}
