// Answers 403 unless X-API-Key holds the key: `requireKey(app, { key })`.

import { hash, timingSafeEqual } from 'node:crypto'
import { keepPrivate } from './caching.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'

// #region guard
export function requireKey<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { key }: { key: string },
): Listener<Rest> {
  if (!key) throw new TypeError('The key cannot be empty')
  return (req, res, ...rest) => {
    const sent = String(req.headers['x-api-key'] ?? '')
    if (!same(sent, key)) return refuse(res, 403, 'Send a valid X-API-Key')
    keepPrivate(res)
    return passOn(next, req, res, rest)
  }
}
// #endregion

/** Unlike ===, takes no longer for a guess that is nearly right. */
function same(a: string, b: string): boolean {
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer')
  return timingSafeEqual(digest(a), digest(b))
}
