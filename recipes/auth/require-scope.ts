// Guards a route: `requireScope(handler, { scope, identify })`. `identify`
// turns a bearer token into a caller, which the handler gets after `res`.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Caller } from './accounts.ts'
import { keepPrivate } from './caching.ts'
import { cutStreamAt } from './cut-stream.ts'
import { discardBody } from './linger.ts'

export type Listener = (req: IncomingMessage, res: ServerResponse) => unknown
export type Identify = (token: string) => Promise<Caller | undefined>

/** For `identify` to throw when it cannot tell whether a token is good. */
export class CannotIdentify extends Error {}

/** Runs `next` only for a caller whose bearer token has this scope. */
export function requireScope(
  next: (req: IncomingMessage, res: ServerResponse, caller: Caller) => unknown,
  { scope, identify }: { scope: string; identify: Identify },
): Listener {
  return async (req, res) => {
    const header = req.headers.authorization ?? ''
    const [, token] = header.match(/^Bearer +(.+)$/i) ?? []
    if (!token) return refuse(res, 401, 'Send a bearer token')

    let caller: Caller | undefined
    try {
      caller = await identify(token)
    } catch (error) {
      if (!(error instanceof CannotIdentify)) throw error
      console.error(error)
      return answer(res.setHeader('Retry-After', 5), 503, 'Try again later')
    }
    if (!caller) return refuse(res, 401, 'Bad token', 'invalid_token')
    if (!caller.scopes.includes(scope)) {
      return refuse(res, 403, `You need ${scope}`, 'insufficient_scope')
    }
    if (caller.expiresAt !== undefined) cutStreamAt(res, caller.expiresAt)
    // A cache in front must not hand this caller's answer to the next one.
    keepPrivate(res)
    if (!res.hasHeader('Cache-Control')) {
      res.setHeader('Cache-Control', 'private')
    }
    return next(req, res, caller)
  }
}

/** RFC 6750, section 3: a request that sent no token gets no error code. */
function refuse(
  res: ServerResponse,
  status: number,
  message: string,
  code?: string,
): void {
  const error = code ? `, error="${code}"` : ''
  res.setHeader('WWW-Authenticate', `Bearer realm="api"${error}`)
  answer(res, status, message)
}

function answer(res: ServerResponse, status: number, message: string): void {
  discardBody(res.req) // Or a client that is still sending could miss this.
  res.statusCode = status
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`${message}\n`)
}
