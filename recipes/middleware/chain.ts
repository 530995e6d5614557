// Wraps a listener in a list of middleware, with the first outermost:
//   createServer(chain([first, except(['/health'], second)], app))
import { type Listener, passOn } from './listener.ts'
import { pathOf } from './split-target.ts'

export { type Listener, pathOf }

/** Makes TypeScript take `Rest` from the app. NoInfer fails on a rest list. */
type Given<Rest> = [Rest][Rest extends unknown ? 0 : never]

export type Middleware<Rest extends unknown[] = []> = (
  next: Listener<Rest>,
) => Listener<Rest>

// #region chain
/** `chain([a, b], app)` is `a(b(app))`: a request meets `a` first. */
export function chain<Rest extends unknown[] = []>(
  list: Middleware<Given<Rest>>[],
  app: Listener<Rest>,
): Listener<Rest> {
  return list.reduceRight((next, wrap) => wrap(next), app)
}
// #endregion

/** Applies a middleware to every path but these, which must match exactly. */
export function except<Rest extends unknown[] = []>(
  paths: string[],
  wrap: Middleware<Rest>,
): Middleware<Rest> {
  return (next) => {
    const wrapped = wrap(next)
    return (req, res, ...rest) =>
      passOn(paths.includes(pathOf(req)) ? next : wrapped, req, res, rest)
  }
}
