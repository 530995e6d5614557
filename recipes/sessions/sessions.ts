import { hash, randomBytes } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { parseCookie, stringifySetCookie } from 'cookie'
import { keepPrivate, neverStore } from './caching.ts'
import { OpenResponses } from './open-responses.ts'
import { memorySessions, type SessionStore } from './session-store.ts'

const NAME = '__Host-session'
const FLAGS = { path: '/', httpOnly: true, secure: true }

export interface SessionOptions {
  /** Where sessions are kept. Default: this process's memory. */
  store?: SessionStore
  /** How many that default store holds. Default: 100,000. */
  maxSessions?: number
  /** How long a session lasts without a request. Default: 30 minutes. */
  idleMs?: number
  /** How long it lasts however busy it is. Default: 12 hours. */
  lifetimeMs?: number
  /** A front end on another site needs 'none'. Default: 'lax'. */
  sameSite?: 'strict' | 'lax' | 'none'
  /** The clock, in milliseconds. */
  now?: () => number
}

export class Sessions {
  readonly #store: SessionStore
  readonly #idleMs: number
  readonly #lifetimeMs: number
  readonly #sameSite: 'strict' | 'lax' | 'none'
  readonly #now: () => number
  readonly #open = new OpenResponses(async (key) => {
    const session = await this.#store.get(key)
    return session ? session.expiresAt - this.#now() : 0
  })

  constructor(options: SessionOptions = {}) {
    this.#store = options.store ?? memorySessions(options.maxSessions)
    this.#idleMs = options.idleMs ?? 30 * 60_000
    this.#lifetimeMs = options.lifetimeMs ?? 12 * 3_600_000
    this.#sameSite = options.sameSite ?? 'lax'
    this.#now = options.now ?? Date.now
  }

  /** Always makes a new id: somebody else may know the one that was sent. */
  start(
    req: IncomingMessage,
    res: ServerResponse,
    user: string,
  ): Promise<unknown> {
    const id = randomBytes(32).toString('hex')
    this.#setCookie(res, id, Math.ceil(this.#lifetimeMs / 1000))
    return Promise.all([this.#forget(req, res), this.#add(res, id, user)])
  }

  /** Gives the user, if there is one, and pushes their expiry back. */
  async resume(
    req: IncomingMessage,
    res: ServerResponse,
  ): Promise<string | undefined> {
    // #region resume
    const key = keyOf(req)
    const session = key && (await this.#store.get(key))
    if (!session || session.expiresAt <= this.#now()) return undefined
    const expiresAt = this.#expiry(session.startedAt)
    // To write at every request would make each one wait for the disk.
    if (Math.abs(expiresAt - session.expiresAt) >= this.#idleMs / 100) {
      await this.#store.extend(key, expiresAt)
    }
    // #endregion
    this.#open.assign(res, key)
    keepPrivate(res)
    return session.user
  }

  end(req: IncomingMessage, res: ServerResponse): Promise<void> {
    this.#setCookie(res, '', 0)
    return this.#forget(req, res)
  }

  /** Cuts the response if it is still open when its session ends. */
  cutAtEnd(res: ServerResponse): void {
    this.#open.watch(res)
  }

  async #add(res: ServerResponse, id: string, user: string): Promise<void> {
    const startedAt = this.#now()
    const expiresAt = this.#expiry(startedAt)
    await this.#store.add(keyFor(id), { user, startedAt, expiresAt })
    this.#open.assign(res, keyFor(id))
  }

  /** Ends the request's session, and every response in it but this one. */
  async #forget(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const key = keyOf(req)
    if (!key) return
    this.#open.assign(res, undefined)
    this.#open.cutAll(key)
    await this.#store.delete(key)
  }

  #expiry(startedAt: number): number {
    return Math.min(this.#now() + this.#idleMs, startedAt + this.#lifetimeMs)
  }

  #setCookie(res: ServerResponse, value: string, maxAge: number): void {
    const options = { ...FLAGS, sameSite: this.#sameSite, maxAge }
    const cookie = stringifySetCookie({ name: NAME, value, ...options })
    // Keep the app's other cookies, but replace an earlier session cookie.
    const others = [res.getHeader('Set-Cookie') ?? []]
      .flat()
      .map(String)
      .filter((line) => !line.startsWith(`${NAME}=`))
    res.setHeader('Set-Cookie', [...others, cookie])
    // A shared cache could hand this response, and its cookie, to someone else.
    neverStore(res)
  }
}

function keyOf(req: IncomingMessage): string | undefined {
  const id = parseCookie(req.headers.cookie ?? '')[NAME]
  return id && keyFor(id)
}

/** The store holds hashes, so a copy of it logs nobody in. */
function keyFor(id: string): string {
  return hash('sha256', id)
}
