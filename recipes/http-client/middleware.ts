// Wrappers for fetch that log each call and add a token:
// const send = withLog(withToken(fetch, { origin, token }))
import { Console } from 'node:console'
import type { Writable } from 'node:stream'

/** The part of `fetch` that middleware wraps. `fetch` itself is one. */
export type Send = (url: URL, init?: RequestInit) => Promise<Response>

export interface CallLogOptions {
  /** Where the lines are printed. Default: standard output. */
  output?: Writable | undefined
  /** Is given each line, in place of printing. */
  log?: (line: string) => void
}

/** Logs each call, without its query or headers, where secrets live. */
export function withLog(next: Send, options: CallLogOptions = {}): Send {
  const { output } = options
  const { log = (output ? new Console(output) : console).log } = options
  // #region log
  return async (url, init) => {
    const call = `${init?.method ?? 'GET'} ${url.pathname}`
    try {
      const response = await next(url, init)
      log(`${call} ${response.status}`)
      return response
    } catch (error) {
      log(`${call} failed`)
      throw error
    }
  }
  // #endregion
}

export interface TokenOptions {
  /** The only origin that may be called, such as `https://api.example`. */
  origin: string
  token: string
}

export function withToken(next: Send, { origin, token }: TokenOptions): Send {
  const allowed = new URL(origin).origin
  // Left to fetch, this error would print the token.
  if (/[\0\r\n]/.test(token.trimEnd())) {
    throw new TypeError('The token has a line break or a NUL in it')
  }
  return async (url, init) => {
    if (url.origin !== allowed) throw new Error(`Will not call ${url.origin}`)
    // And this one the password.
    if (url.username || url.password) {
      throw new TypeError('Take the user name and password out of the URL')
    }
    const headers = new Headers(init?.headers)
    headers.set('Authorization', `Bearer ${token}`)
    // A redirect would be followed inside fetch, past the check above.
    return next(url, { ...init, headers, redirect: 'manual' })
  }
}
