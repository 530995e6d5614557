// Opens and migrates an SQLite file: `openDatabase(path, migrations)`.
// `transaction(db, work)` saves all of the changes in `work`, or none.

// Node 26.15 also calls it Database. Node 24 has only this name.
import { DatabaseSync } from 'node:sqlite'
import { isAsyncFunction, isPromise } from 'node:util/types'
import { HttpError } from './http-error.ts'

export interface DatabaseOptions {
  /** How long to wait for another process's write. Default 1 s. */
  busyTimeoutMs?: number
}

type Method = (...args: never[]) => unknown

/** Another process may be in the middle of a long migration. */
const START_WAIT_MS = 60_000

// #region open
export function openDatabase(
  path: string,
  migrations: readonly string[],
  { busyTimeoutMs = 1000 }: DatabaseOptions = {},
): DatabaseSync {
  const db = new DatabaseSync(path, { timeout: START_WAIT_MS })
  try {
    db.exec('PRAGMA journal_mode = WAL') // Readers do not wait for a writer.
    db.exec('PRAGMA synchronous = FULL') // COMMIT waits for the disk.
    db.exec('PRAGMA fullfsync = ON') // On macOS, for the disk's own cache too.
    if (version(db) !== migrations.length) migrate(db, migrations)
    db.exec(`PRAGMA busy_timeout = ${busyTimeoutMs}`)
    return with503(db)
  } catch (error) {
    db.close()
    throw error
  }
}
// #endregion

// #region transaction
/** Keeps all of the changes that `work` makes or, if it throws, none. */
export function transaction<T>(
  db: DatabaseSync,
  work: () => T extends Promise<unknown> ? never : T,
): T {
  if (isAsyncFunction(work)) throw new TypeError('A transaction cannot await')
  // IMMEDIATE takes the write lock now, so what `work` reads stays true.
  db.exec('BEGIN IMMEDIATE')
  try {
    const result = work()
    if (isPromise(result)) throw new TypeError('A transaction cannot await')
    db.exec('COMMIT')
    return result
  } catch (error) {
    // After some errors, such as a full disk, SQLite has rolled back already.
    if (db.isTransaction) db.exec('ROLLBACK')
    throw error
  }
}
// #endregion

/** How many migrations the file has had. */
function version(db: DatabaseSync): number {
  return Number(db.prepare('PRAGMA user_version').get()?.user_version)
}

function migrate(db: DatabaseSync, migrations: readonly string[]): void {
  // With foreign keys on, DROP TABLE sets off every ON DELETE CASCADE.
  // Inside a transaction, SQLite would ignore this line.
  db.exec('PRAGMA foreign_keys = OFF')
  transaction(db, () => {
    const done = version(db)
    if (done > migrations.length) {
      throw new Error(`The database is at version ${done}, ahead of this code`)
    }
    if (done === migrations.length) return
    for (const sql of migrations.slice(done)) db.exec(sql)
    checkForeignKeys(db)
    db.exec(`PRAGMA user_version = ${migrations.length}`)
  })
  db.exec('PRAGMA foreign_keys = ON')
}

function checkForeignKeys(db: DatabaseSync): void {
  const orphan = db.prepare('PRAGMA foreign_key_check').get()
  if (!orphan) return
  const { table, parent } = orphan
  throw new Error(`A row of ${table} refers to a missing row of ${parent}`)
}

/** Makes `db` and its statements throw a 503 where SQLite says "busy". */
function with503(db: DatabaseSync): DatabaseSync {
  const prepare = db.prepare.bind(db)
  db.prepare = (...args) => guard(prepare(...args), ['run', 'get', 'all'])
  return guard(db, ['exec'])
}

function guard<Name extends string, Owner extends Record<Name, Method>>(
  owner: Owner,
  names: Name[],
): Owner {
  for (const name of names) {
    const method = owner[name].bind(owner)
    function guarded(...args: never[]): unknown {
      try {
        return method(...args)
      } catch (cause) {
        if (!isBusy(cause)) throw cause
        const headers = { 'Retry-After': '1' }
        throw new HttpError(503, 'The database is busy', { cause, headers })
      }
    }
    Object.assign(owner, { [name]: guarded })
  }
  return owner
}

/** Whether another process held the write lock for too long (SQLITE_BUSY). */
export function isBusy(error: unknown): boolean {
  if (error instanceof HttpError) return isBusy(error.cause)
  if (!(error instanceof Error && 'errcode' in error)) return false
  return (Number(error.errcode) & 0xff) === 5 // The rest is detail.
}
