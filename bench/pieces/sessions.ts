import { createHmac, hash } from 'node:crypto'
import { requireLogin, userOf, withSession } from '../../recipes/sessions/middleware.ts'
import { memorySessions } from '../../recipes/sessions/session-store.ts'
import { Sessions } from '../../recipes/sessions/sessions.ts'
import { behind } from '../middleware.ts'
import type { Piece } from '../piece.ts'

declare module 'express-session' {
  interface SessionData {
    user: string
  }
}

const secret = 'Only for this benchmark'
const idleMs = 30 * 60_000

const idOf = (user: number): string => hash('sha256', `${user}`)
const logins = (count: number): [id: string, user: string][] =>
  Array.from({ length: count }, (_, user) => [idOf(user), `user${user}`])

/** The first user's cookie in both forms, so that every side gets the same request. */
function cookieHeader(otherCookies: number): string {
  const signature = createHmac('sha256', secret).update(idOf(0)).digest('base64').replace('=', '')
  return [
    ...Array.from({ length: otherCookies }, (_, n) => `other${n}=${idOf(n + 1)}`),
    `connect.sid=${encodeURIComponent(`s:${idOf(0)}.${signature}`)}`,
    `__Host-session=${idOf(0)}`,
  ].join('; ')
}

export default {
  sameWork: true,
  workloads: [
    { title: '100 sessions', size: 100, headers: { Cookie: cookieHeader(0) } },
    {
      title: '100,000 sessions and 2 KB of cookies',
      size: 100_000,
      headers: { Cookie: cookieHeader(25) },
    },
  ].map((workload) => ({ ...workload, target: 1, connections: 32, path: '/', expected: 'user0' })),
  listeners: {
    recipe(count) {
      const store = memorySessions()
      const times = { startedAt: Date.now(), expiresAt: Date.now() + idleMs }
      for (const [id, user] of logins(count)) store.add(hash('sha256', id), { user, ...times })
      const me = requireLogin((req, res) => res.end(userOf(req)))
      return withSession(me, { sessions: new Sessions({ store, idleMs }) })
    },
    async 'express-session'(count) {
      // Or it would warn, on each start, that its own store is not for production.
      process.env.NODE_ENV = ''
      const { default: session } = await import('express-session')
      const store = new session.MemoryStore()
      const cookie = Object.assign(new session.Cookie(), { maxAge: idleMs })
      for (const [id, user] of logins(count)) store.set(id, { user, cookie })
      const middleware = session({ store, secret, resave: false, saveUninitialized: false })
      return behind(middleware, (req, res) => res.end(req.session.user))
    },
    bare(count) {
      const users = new Map(logins(count))
      return (req, res) => {
        const [, id = ''] = /__Host-session=(\w+)/.exec(req.headers.cookie ?? '') ?? []
        res.end(users.get(id))
      }
    },
  },
} satisfies Piece
