// A PostgreSQL pool with limits, and transactions that give their client back:
//   const pool = createPool(process.env.DATABASE_URL)
//   await transaction(pool, (client) => client.query('…'))
import { Console } from 'node:console'
import type { Writable } from 'node:stream'
import { type ClientBase, Pool } from 'pg'
import { columnTypes } from './column-types.ts'
import { rethrow, saving } from './failures.ts'
import { withUsualSslMode } from './ssl-mode.ts'
import { runTransaction, type Steps, type TimeLimits } from './transaction.ts'
import { watch } from './watch.ts'

export { isUnavailable, OutcomeUnknown } from './failures.ts'

export interface PostgresOptions {
  /** How many connections this process may open. Default 10. */
  size?: number | undefined
  /** How long a request may wait for one of them. Default 2 s. */
  waitMs?: number | undefined
  /** How long one statement may run. Default 5 s. */
  statementMs?: number | undefined
  /** How long a transaction may pause between statements. Default 10 s. */
  idleMs?: number | undefined
  /** What the database calls these connections, in `pg_stat_activity`. */
  name?: string | undefined
  /** Where a lost connection is reported. Default: standard error. */
  output?: Writable | undefined
}

const poolLimits = new WeakMap<Pool, TimeLimits>()
/** Connections to PostgreSQL itself, which keep a time limit once given it. */
const direct = new WeakSet<ClientBase>()

export function createPool(
  url: string | undefined,
  options: PostgresOptions = {},
): Pool {
  if (!url) throw new Error('Set DATABASE_URL')
  const limits = limitsFrom(options)
  const pool = new Pool({
    connectionString: withUsualSslMode(url),
    application_name: options.name,
    max: options.size ?? 10,
    connectionTimeoutMillis: limits.waitMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: limits.silenceMs,
    types: columnTypes,
    onConnect: (client) => limitIfDirect(client, limits),
  })
  const printer = options.output ? new Console(options.output) : console
  // #region idle
  pool.on('error', (error) => {
    printer.error(`Lost an idle connection: ${error.message}`)
  })
  // #endregion
  poolLimits.set(pool, limits)
  // pg's own would have no limit behind PgBouncer, and could not tell a
  // statement that was never sent from one whose reply was lost.
  const withCallback = pool.query.bind(pool)
  function query(...args: Parameters<Pool['query']>): unknown {
    if (typeof args.at(-1) === 'function') return withCallback(...args)
    const send: Steps<unknown> = async (client) => client.query(...args)
    return runStatement(pool, limits, send).catch(rethrow)
  }
  pool.query = query as Pool['query']
  return pool
}

/** Keeps all of the changes that `work` makes or, if it throws, none. */
export async function transaction<Result>(
  pool: Pool,
  work: Steps<Result>,
): Promise<Result> {
  const limits = poolLimits.get(pool) ?? limitsFrom({})
  const client = await pool.connect().catch(rethrow)
  return runTransaction(client, limits, work).catch(rethrow)
}

function limitsFrom(options: PostgresOptions): TimeLimits {
  const { waitMs = 2000, statementMs = 5000, idleMs = 10_000 } = options
  const silenceMs = Math.max(statementMs, idleMs) + waitMs
  return { waitMs, statementMs, idleMs, silenceMs }
}

async function runStatement(
  pool: Pool,
  limits: TimeLimits,
  send: Steps<unknown>,
): Promise<unknown> {
  const client = await pool.connect()
  if (!direct.has(client)) return runTransaction(client, limits, send)
  const watcher = watch(client, limits.silenceMs)
  let isReusable = false
  try {
    const result = await saving(send(client))
    isReusable = true
    return result
  } finally {
    watcher.stop()
    client.release(!isReusable)
  }
}

/**
 * PgBouncer refuses a time limit at log-in, and would pass one from SET on to
 * its next client. It gives itself away by making up the process id.
 */
async function limitIfDirect(
  client: ClientBase,
  { statementMs, silenceMs }: TimeLimits,
): Promise<void> {
  const { processID } = client as ClientBase & { processID: number }
  const sql = `SELECT set_config('statement_timeout', $1, false)
    WHERE pg_backend_pid() = $2`
  const { rowCount } = await client
    .query(sql, [statementMs, processID])
    .finally(watch(client, silenceMs).stop)
  if (rowCount === 1) direct.add(client)
}
