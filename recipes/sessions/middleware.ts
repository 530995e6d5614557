// Cookie sessions. Wrap the app in `withSession(app, { sessions })` and private
// routes in `requireLogin(handler)`. `userOf(req)` says who is logged in.
import type { IncomingMessage } from 'node:http'
import { crossOriginCheck, type OriginOptions } from './cross-origin.ts'
import { type Listener, reply } from './reply.ts'
import type { Sessions } from './sessions.ts'

const READS = ['GET', 'HEAD', 'OPTIONS']

const askers = new WeakMap<IncomingMessage, () => string | undefined>()

/**
 * The logged-in user, anywhere inside `withSession`. A response that has asked
 * may hold what is theirs, so it is cut if the session ends before it does.
 */
export function userOf(req: IncomingMessage): string | undefined {
  return askers.get(req)?.()
}

/** Wrap the whole app, so that every request keeps its session alive. */
export function withSession(
  next: Listener,
  { sessions, ...options }: { sessions: Sessions } & OriginOptions,
): Listener {
  const isCrossOrigin = crossOriginCheck(options)
  return (req, res) => {
    // SameSite stops neither a forged login nor a post from a subdomain.
    if (!READS.includes(req.method ?? '') && isCrossOrigin(req)) {
      return reply(res, 403, 'Sent from another site')
    }
    const user = sessions.resume(req, res)
    let asked = false
    askers.set(req, () => {
      if (!asked) sessions.cutAtEnd(res)
      asked = true
      return user
    })
    return next(req, res)
  }
}

export function requireLogin(next: Listener): Listener {
  // Not 401, which must name an HTTP authentication scheme. Cookies are none.
  return (req, res) =>
    userOf(req) === undefined ? reply(res, 403, 'Log in first') : next(req, res)
}
