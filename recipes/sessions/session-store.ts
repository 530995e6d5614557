import { LRUCache } from 'lru-cache'

/** The times are in milliseconds since 1970. */
export interface Session {
  user: string
  startedAt: number
  expiresAt: number
}

// #region store
/** Any method may return a promise. A key is the hash of a session's id. */
export interface SessionStore {
  get(key: string): Session | undefined | Promise<Session | undefined>
  add(key: string, session: Session): unknown
  /** Must not bring back a session that has been deleted meanwhile. */
  extend(key: string, expiresAt: number): unknown
  delete(key: string): unknown
}
// #endregion

/** For one process, until it stops. When full, it drops the longest unused. */
export function memorySessions(max = 100_000): SessionStore {
  const sessions = new LRUCache<string, Session>({ max })
  return {
    get: (key) => sessions.get(key),
    add: (key, session) => sessions.set(key, session),
    extend(key, expiresAt) {
      const session = sessions.get(key)
      if (session) session.expiresAt = expiresAt
    },
    delete: (key) => sessions.delete(key),
  }
}
