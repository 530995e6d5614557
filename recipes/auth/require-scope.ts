// Guards a route: `requireScope(handler, { scope, identify })`. `identify`
// turns a bearer token into a caller, which the handler gets after `res`.
import type { IncomingMessage } from 'node:http'
import type { Caller } from './accounts.ts'
import { keepPrivate } from './caching.ts'
import { fail } from './catch-errors.ts'
import { cutStreamAt } from './cut-stream.ts'
import { HttpError } from './http-error.ts'
import { type Listener, passOn } from './listener.ts'

/** Throws a 503 `HttpError` if it cannot tell whether a token is good. */
export type Identify = (token: string) => Promise<Caller | undefined>

/** Runs `next` only for a caller whose bearer token has this scope. */
export function requireScope<Rest extends unknown[] = []>(
  next: Listener<[Caller, ...Rest]>,
  { scope, identify }: { scope: string; identify: Identify },
): Listener<Rest> {
  // #region check
  async function callerOf({ headers }: IncomingMessage): Promise<Caller> {
    const [, token] = headers.authorization?.match(/^Bearer +(.+)$/i) ?? []
    if (!token) throw challenge(401, 'Send a bearer token')
    const caller = await identify(token)
    if (!caller) throw challenge(401, 'Bad token', 'invalid_token')
    if (caller.scopes.includes(scope)) return caller
    throw challenge(403, `You need ${scope}`, 'insufficient_scope')
  }
  // #endregion

  return async (req, res, ...rest) => {
    const caller = await callerOf(req).catch((error) => fail(res, error))
    if (!caller) return
    if (caller.expiresAt !== undefined) cutStreamAt(res, caller.expiresAt)
    // A cache in front must not hand this caller's answer to the next one.
    keepPrivate(res)
    if (!res.hasHeader('Cache-Control')) {
      res.setHeader('Cache-Control', 'private')
    }
    return passOn(next, req, res, [caller, ...rest])
  }
}

/** RFC 6750, section 3: a request that sent no token gets no error code. */
function challenge(status: number, why: string, code?: string): HttpError {
  const error = code ? `, error="${code}"` : ''
  const headers = { 'WWW-Authenticate': `Bearer realm="api"${error}` }
  return new HttpError(status, why, { headers })
}
