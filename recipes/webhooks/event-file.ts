// The inbox's SQLite file. Several processes may have it open at once.
import { DatabaseSync } from 'node:sqlite'

export type Receipt = 'saved' | 'duplicate' | 'full'
export type Row = { id: string; json: string; attempts: number; due: number }

// A waiting event has `due`, a finished one `done`, a failed one neither.
// The triggers keep a tally, because count(*) would visit every waiting event.
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS events (
    id TEXT PRIMARY KEY, attempts INTEGER NOT NULL DEFAULT 0,
    due INTEGER, done INTEGER, json TEXT
  );
  CREATE INDEX IF NOT EXISTS events_due ON events (due);
  CREATE INDEX IF NOT EXISTS events_done ON events (done);
  CREATE TABLE IF NOT EXISTS tally AS SELECT count(due) AS waiting FROM events;
  CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON events BEGIN
    UPDATE tally SET waiting = waiting + (new.due NOTNULL);
  END;
  CREATE TRIGGER IF NOT EXISTS changed AFTER UPDATE ON events BEGIN
    UPDATE tally SET waiting = waiting + (new.due NOTNULL) - (old.due NOTNULL);
  END;
  CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON events BEGIN
    UPDATE tally SET waiting = waiting - (old.due NOTNULL);
  END`

export class EventFile {
  readonly #db: DatabaseSync

  constructor(path: string) {
    this.#db = new DatabaseSync(path)
    this.#db.exec('PRAGMA busy_timeout = 5000; PRAGMA synchronous = FULL')
    this.#db.exec(`BEGIN IMMEDIATE; ${SCHEMA}; COMMIT`)
    try {
      this.#db.exec('PRAGMA journal_mode = WAL')
    } catch {
      // Another process is making the same change, which only adds speed.
    }
  }

  add(id: string, json: string, maxWaiting: number): Receipt {
    // An event that has used up its attempts starts afresh if it is sent again.
    const known =
      'SELECT 1 FROM events WHERE id = ? AND coalesce(due, done) >= 0'
    // One statement, so that no other process can come between check and write.
    const saved = this.#change(
      `REPLACE INTO events (id, json, due) SELECT ?, ?, ? FROM tally
       WHERE waiting < ? AND NOT EXISTS (${known})`,
      [id, json, Date.now(), maxWaiting, id],
    )
    if (saved) return 'saved'
    return this.#db.prepare(known).get(id) ? 'duplicate' : 'full'
  }

  /** The waiting event that is due first. */
  next(): Row | undefined {
    const sql = 'SELECT * FROM events WHERE due >= 0 ORDER BY due LIMIT 1'
    return this.#db.prepare(sql).get() as Row | undefined
  }

  /** Counts an attempt. False if another process has got there first. */
  claim({ id, attempts, due }: Row, until: number): boolean {
    return this.#change(
      `UPDATE events SET attempts = attempts + 1, due = ?
       WHERE id = ? AND attempts = ? AND due = ?`,
      [until, id, attempts, due],
    )
  }

  /** Null means never. False if the event is over, or in a later attempt. */
  postpone(id: string, attempt: number, due: number | null): boolean {
    return this.#change(
      'UPDATE events SET due = ? WHERE id = ? AND attempts = ? AND due >= 0',
      [due, id, attempt],
    )
  }

  finish(id: string): void {
    this.#change(
      'UPDATE events SET done = ?, due = NULL, json = NULL WHERE id = ?',
      [Date.now(), id],
    )
  }

  forget(doneBefore: number): void {
    this.#change('DELETE FROM events WHERE done < ?', [doneBefore])
  }

  close(): void {
    this.#db.close()
  }

  #change(sql: string, values: (string | number | null)[]): boolean {
    return this.#db.prepare(sql).run(...values).changes > 0
  }
}
