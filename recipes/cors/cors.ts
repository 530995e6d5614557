// Middleware that lets pages on other origins read your responses:
// createServer(cors(app, { origins: ['https://app.example'] }))

import type { IncomingMessage, ServerResponse } from 'node:http'
import { beforeHead } from './before-head.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'

export interface CorsOptions {
  /** Who may read responses: `'*'`, or origins such as `https://a.example`. */
  origins: '*' | string[]
  /** Whether they may read responses to requests with cookies. Default no. */
  credentials?: boolean
  /** Methods to allow besides GET, HEAD and POST, which need no permission. */
  methods?: string[]
  /** Request headers that a page may set. Default `Content-Type`. */
  headers?: string[]
  /** Response headers that a page may read, besides the basic few. */
  expose?: string[]
  /** How long a browser may remember a preflight. Default 600. */
  maxAgeSeconds?: number
}

/** Tells browsers which other origins may read what `next` answers. */
export function cors<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  options: CorsOptions,
): Listener<Rest> {
  checkOrigins(options)
  const { origins } = options
  const preflightHeaders = permissions(options)

  return (req, res, ...rest) => {
    // #region decide
    const { origin = '' } = req.headers
    const allowed = origins === '*' || origins.includes(origin.toLowerCase())
    // Even without an Origin: a cache must not reuse this answer for one.
    if (origins !== '*') varyOnOrigin(res)
    if (allowed) letRead(res, options)

    if (isPreflight(req)) {
      if (allowed) return res.writeHead(204, preflightHeaders).end()
      return refuse(res, 403, 'This origin is not on the CORS allow-list')
    }
    // #endregion
    // A handler may replace Vary, and an error handler may clear every header.
    beforeHead(res, (status) => {
      if (origins !== '*') varyOnOrigin(res)
      if (allowed && status >= 400) letRead(res, options)
    })
    return passOn(next, req, res, rest)
  }
}

function varyOnOrigin(res: ServerResponse): void {
  const vary = String(res.getHeader('Vary') ?? '')
  const names = vary.toLowerCase().split(/\s*,\s*/)
  if (names.includes('origin') || names.includes('*')) return
  res.setHeader('Vary', vary ? `${vary}, Origin` : 'Origin')
}

/** Sets the headers that let the page which asked read this response. */
function letRead(
  res: ServerResponse,
  { origins, credentials, expose = [] }: CorsOptions,
): void {
  const { origin = '' } = res.req.headers
  res.setHeader('Access-Control-Allow-Origin', origins === '*' ? '*' : origin)
  if (credentials) res.setHeader('Access-Control-Allow-Credentials', 'true')
  if (expose.length > 0 && !isPreflight(res.req)) {
    res.setHeader('Access-Control-Expose-Headers', expose.join(', '))
  }
}

/** Any other OPTIONS request belongs to the app. */
function isPreflight({ method, headers }: IncomingMessage): boolean {
  return (
    method === 'OPTIONS' &&
    'origin' in headers &&
    'access-control-request-method' in headers
  )
}

/** The browser compares these lists with its request, so we need not. */
function permissions({
  methods = [],
  headers = ['Content-Type'],
  maxAgeSeconds = 600,
}: CorsOptions): Record<string, string> {
  const allMethods = ['GET', 'HEAD', 'POST', ...methods]
  return {
    'Access-Control-Allow-Methods': allMethods.join(', ').toUpperCase(),
    'Access-Control-Allow-Headers': headers.join(', '),
    'Access-Control-Max-Age': String(maxAgeSeconds),
  }
}

/** Stops at start-up for settings that no browser would ever accept. */
function checkOrigins({ origins, credentials }: CorsOptions): void {
  if (origins === '*') {
    if (!credentials) return
    throw new TypeError("Browsers refuse '*' with credentials: list origins")
  }
  for (const entry of origins) {
    const url = URL.parse(entry)
    if (!url?.host || entry.includes('*')) {
      throw new TypeError(`"${entry}" is not an origin like https://a.example`)
    }
    // Not url.origin, which is "null" for an app's own scheme.
    const origin = `${url.protocol}//${url.host}`.toLowerCase()
    if (entry !== origin) {
      throw new TypeError(`Write the origin "${entry}" as "${origin}"`)
    }
  }
}
