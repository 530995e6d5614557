import { hash, randomBytes } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { parseCookie, stringifySetCookie } from 'cookie'
import { LRUCache } from 'lru-cache'
import { keepPrivate, neverStore } from './caching.ts'
import { OpenResponses } from './open-responses.ts'

const NAME = '__Host-session'

export interface SessionOptions {
  /** How long a session lasts without a request. Default: 30 minutes. */
  idleMs?: number
  /** How long it lasts however busy it is. Default: 12 hours. */
  lifetimeMs?: number
  /** Beyond this, the longest-idle session ends. Default: 100,000. */
  maxSessions?: number
  /** The clock, in milliseconds. */
  now?: () => number
}

interface Session {
  user: string
  startedAt: number
  usedAt: number
}

export class Sessions {
  readonly #store: LRUCache<string, Session>
  readonly #idleMs: number
  readonly #lifetimeMs: number
  readonly #now: () => number
  readonly #open = new OpenResponses()
  /** The session that each response belongs to. */
  readonly #keys = new WeakMap<ServerResponse, string>()

  constructor(options: SessionOptions = {}) {
    this.#store = new LRUCache({ max: options.maxSessions ?? 100_000 })
    this.#idleMs = options.idleMs ?? 30 * 60_000
    this.#lifetimeMs = options.lifetimeMs ?? 12 * 3_600_000
    this.#now = options.now ?? Date.now
  }

  /** Always makes a new id: somebody else may know the one that was sent. */
  start(req: IncomingMessage, res: ServerResponse, user: string): void {
    this.#forget(req, res)
    const id = randomBytes(32).toString('hex')
    const now = this.#now()
    this.#store.set(keyFor(id), { user, startedAt: now, usedAt: now })
    this.#keys.set(res, keyFor(id))
    setCookie(res, id, Math.ceil(this.#lifetimeMs / 1000))
  }

  /** Returns the user, if there is one, and pushes their expiry back. */
  resume(req: IncomingMessage, res: ServerResponse): string | undefined {
    const key = keyFor(readId(req))
    const session = this.#store.get(key)
    if (!session || this.#msLeft(session) <= 0) {
      this.#store.delete(key)
      return undefined
    }
    session.usedAt = this.#now()
    this.#keys.set(res, key)
    keepPrivate(res)
    return session.user
  }

  end(req: IncomingMessage, res: ServerResponse): void {
    this.#forget(req, res)
    setCookie(res, '', 0)
  }

  /** Cuts the response if it is still open when its session ends. */
  cutAtEnd(res: ServerResponse): void {
    const key = this.#keys.get(res)
    if (!key) return
    this.#open.watch(res, key, () => {
      // Its own handler may since have logged the user in again, or out.
      const current = this.#keys.get(res)
      if (!current) return Number.POSITIVE_INFINITY
      const session = this.#store.peek(current)
      return session ? this.#msLeft(session) : 0
    })
  }

  /** Ends the request's session, and every response in it but this one. */
  #forget(req: IncomingMessage, res: ServerResponse): void {
    const key = keyFor(readId(req))
    this.#store.delete(key)
    this.#keys.delete(res)
    this.#open.recheck(key)
  }

  #msLeft({ startedAt, usedAt }: Session): number {
    const end = Math.min(usedAt + this.#idleMs, startedAt + this.#lifetimeMs)
    return end - this.#now()
  }
}

function readId(req: IncomingMessage): string {
  return parseCookie(req.headers.cookie ?? '')[NAME] ?? ''
}

/** The store holds hashes, so a copy of it logs nobody in. */
function keyFor(id: string): string {
  return hash('sha256', id)
}

function setCookie(res: ServerResponse, value: string, maxAge: number): void {
  const cookie = stringifySetCookie({
    name: NAME,
    value,
    maxAge,
    path: '/',
    httpOnly: true,
    secure: true,
    sameSite: 'lax',
  })
  // Keep the app's other cookies, but replace an earlier session cookie.
  const others = [res.getHeader('Set-Cookie') ?? []]
    .flat()
    .map(String)
    .filter((line) => !line.startsWith(`${NAME}=`))
  res.setHeader('Set-Cookie', [...others, cookie])
  // A shared cache could hand this response, and its cookie, to someone else.
  neverStore(res)
}
