// A router's fallback, which sends 404 or 405 as HTML or as JSON:
//   FindMyWay({ defaultRoute: methodNotAllowed(notFound, { matches }) })

import { type IncomingMessage, METHODS, type ServerResponse } from 'node:http'
import { type Listener, passOn } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { sendProblem } from './problem.ts'

export function notFound(req: IncomingMessage, res: ServerResponse): void {
  const detail = `Nothing is at ${mountPath(req)}${req.url}`
  sendProblem(req, res, { status: 404, detail })
}

export interface MethodOptions {
  /** Would this request have found a route, had it used this method? */
  matches: (method: string, req: IncomingMessage) => boolean
}

// #region methods
/** Sends 405 if another method would have worked, or else calls `next`. */
export function methodNotAllowed<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { matches }: MethodOptions,
): Listener<Rest> {
  return (req, res, ...rest) => {
    const allowed = METHODS.filter((method) => matches(method, req))
    if (allowed.length === 0) return passOn(next, req, res, rest)

    res.setHeader('Allow', [...new Set([...allowed, 'OPTIONS'])].join(', '))
    if (req.method === 'OPTIONS') return res.writeHead(204).end()
    const detail = `${mountPath(req)}${req.url} does not take ${req.method}`
    return sendProblem(req, res, { status: 405, detail })
  }
}
// #endregion
