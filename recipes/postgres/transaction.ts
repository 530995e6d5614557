import type { PoolClient, QueryConfig } from 'pg'
import { isUnavailable, saving } from './failures.ts'
import { type Watcher, watch } from './watch.ts'

export type Steps<Result> = (client: PoolClient) => Promise<Result>

export interface TimeLimits {
  waitMs: number
  statementMs: number
  idleMs: number
  /** Our own limit, for a database that has stopped answering at all. */
  silenceMs: number
}

const SETS_OWN_LIMIT = /(statement|session)_timeout/i

// #region transaction
export async function runTransaction<Result>(
  client: PoolClient,
  { statementMs, idleMs, silenceMs }: TimeLimits,
  work: Steps<Result>,
): Promise<Result> {
  const watcher = watch(client, silenceMs)
  let isBroken = false
  try {
    await client.query(`BEGIN;
      SET LOCAL statement_timeout = ${statementMs};
      SET LOCAL idle_in_transaction_session_timeout = ${idleMs}`)
    const result = await lend(client, watcher, work)
    const { command } = await saving(client.query('COMMIT'))
    // If `work` hid a failed statement, COMMIT rolls back without an error.
    if (command !== 'COMMIT') throw new Error('The transaction was rolled back')
    return result
  } catch (error) {
    isBroken = await client.query('ROLLBACK').then(
      () => isUnavailable(error), // A new connection may find a better server.
      () => true,
    )
    throw error
  } finally {
    watcher.stop()
    client.release(isBroken) // With true, the pool closes it.
  }
}
// #endregion

/**
 * Gives `work` a client that refuses queries once `work` has ended. They would
 * run outside any transaction, or inside the next borrower's.
 */
async function lend<Result>(
  client: PoolClient,
  watcher: Watcher,
  work: Steps<Result>,
): Promise<Result> {
  let isOver = false
  function query(sql: string | QueryConfig, ...rest: []): unknown {
    if (isOver) return Promise.reject(new Error('The transaction is over'))
    const text = typeof sql === 'string' ? sql : sql.text
    if (SETS_OWN_LIMIT.test(text)) watcher.allowSilence()
    return client.query(sql, ...rest)
  }
  const lent = new Proxy(client, {
    get: (_, key) => (key === 'query' ? query : Reflect.get(client, key)),
  })
  try {
    // Work that hangs never ends, but the database ends its connection.
    return await Promise.race([work(lent), watcher.lost])
  } finally {
    isOver = true
  }
}
