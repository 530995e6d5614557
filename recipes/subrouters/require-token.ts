// Answers 401 unless a request has `Authorization: Bearer` and this token:
//   requireToken(admin, { token })

import { hash, timingSafeEqual } from 'node:crypto'
import { keepPrivate } from './caching.ts'
import { type Listener, passOn } from './listener.ts'
import { refuse } from './refuse.ts'

export function requireToken<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { token }: { token: string },
): Listener<Rest> {
  // Hashes are all one length, which timingSafeEqual needs.
  const expected = hash('sha256', token, 'buffer')
  return (req, res, ...rest) => {
    const sent = /^Bearer +(\S+)$/i.exec(req.headers.authorization ?? '')?.[1]
    if (sent && timingSafeEqual(hash('sha256', sent, 'buffer'), expected)) {
      keepPrivate(res)
      return passOn(next, req, res, rest)
    }
    res.setHeader('WWW-Authenticate', 'Bearer')
    return refuse(res, 401)
  }
}
