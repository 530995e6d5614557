import type { DatabaseSync } from 'node:sqlite'
import type { Session, SessionStore } from './session-store.ts'

/** Keeps sessions in the table `sessions`, which it creates if need be. */
export function sqliteSessions(db: DatabaseSync): SessionStore {
  db.exec(`
    CREATE TABLE IF NOT EXISTS sessions (
      key TEXT PRIMARY KEY, user TEXT, startedAt REAL, expiresAt REAL
    ) STRICT;
    CREATE INDEX IF NOT EXISTS sessions_by_expiry ON sessions (expiresAt)`)
  const select = db.prepare('SELECT * FROM sessions WHERE key = ?')
  const insert = db.prepare('INSERT INTO sessions VALUES (?, ?, ?, ?)')
  const update = db.prepare('UPDATE sessions SET expiresAt = ? WHERE key = ?')
  const remove = db.prepare('DELETE FROM sessions WHERE key = ?')
  // A few at a time, since nothing else runs until a statement is done.
  const sweep = db.prepare(`DELETE FROM sessions WHERE key IN
    (SELECT key FROM sessions WHERE expiresAt <= ? LIMIT 100)`)
  return {
    get: (key) => select.get(key) as Session | undefined,
    add(key, { user, startedAt, expiresAt }) {
      // Only a login makes the table grow, so sweeping needs no timer.
      sweep.run(startedAt)
      insert.run(key, user, startedAt, expiresAt)
    },
    extend: (key, expiresAt) => update.run(expiresAt, key),
    delete: (key) => remove.run(key),
  }
}
