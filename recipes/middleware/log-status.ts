// Prints each request's method, path and final status: `logStatus(app)`.

import { Console } from 'node:console'
import type { Writable } from 'node:stream'
import { type Listener, passOn } from './listener.ts'
import { pathOf } from './split-target.ts'

// #region observe
export function logStatus<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { output }: { output?: Writable | undefined } = {},
): Listener<Rest> {
  const { log } = output ? new Console(output) : console
  return (req, res, ...rest) => {
    // Read now: code further in may rewrite req.url.
    const request = `${req.method} ${pathOf(req)}`
    res.once('close', () => {
      const whole = res.writableEnded && res.writableFinished
      log(`${request} ${whole ? res.statusCode : 'cut short'}`)
    })
    return passOn(next, req, res, rest)
  }
}
// #endregion
