// Cookie sessions. Wrap the app in `withSession(app, { sessions })` and private
// routes in `requireLogin(handler)`. `userOf(req)` says who is logged in.
import type { IncomingMessage } from 'node:http'
import { fail } from './catch-errors.ts'
import { crossOriginCheck, type OriginOptions } from './cross-origin.ts'
import { HttpError } from './http-error.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'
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

/** Like `userOf`, for code that needs a user. With none, it throws a 403. */
export function requireUser(req: IncomingMessage): string {
  const user = userOf(req)
  if (user === undefined) throw new HttpError(403, 'Log in first')
  return user
}

/** Wrap the whole app, so that every request keeps its session alive. */
export function withSession<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { sessions, ...options }: { sessions: Sessions } & OriginOptions,
): Listener<Rest> {
  const isCrossOrigin = crossOriginCheck(options)
  return async (req, res, ...rest) => {
    // SameSite stops neither a forged login nor a post from a subdomain.
    if (!READS.includes(req.method ?? '') && isCrossOrigin(req)) {
      return refuse(res, 403, 'Sent from another site')
    }
    try {
      const user = await sessions.resume(req, res)
      askers.set(req, () => {
        if (user !== undefined) sessions.cutAtEnd(res)
        return user
      })
    } catch (error) {
      return fail(res, error) // A store that is down must not log anyone out.
    }
    return passOn(next, req, res, rest)
  }
}

export function requireLogin<Rest extends unknown[] = []>(
  next: Listener<Rest>,
): Listener<Rest> {
  // Not 401, which must name an HTTP authentication scheme. Cookies are none.
  return (req, res, ...rest) =>
    userOf(req) === undefined
      ? refuse(res, 403, 'Log in first')
      : passOn(next, req, res, rest)
}
