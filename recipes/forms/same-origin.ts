// Middleware against cross-site request forgery: createServer(sameOrigin(app))

import { crossOriginCheck, type OriginOptions } from './cross-origin.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'

/** Anyone may link to you, so these methods must never change anything. */
const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/** Refuses writes that a browser sends on behalf of another origin's page. */
export function sameOrigin<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  options?: OriginOptions,
): Listener<Rest> {
  const isCrossOrigin = crossOriginCheck(options)
  return (req, res, ...rest) =>
    SAFE_METHODS.has(req.method ?? '') || !isCrossOrigin(req)
      ? passOn(next, req, res, rest)
      : refuse(res, 403, 'This form was posted from another site')
}
