import assert from 'node:assert/strict'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { describe, test } from 'node:test'
import { Client } from 'pg'
import { generate } from 'selfsigned'
import { request, serve } from '#testing/http'
import { needsPgBouncer, startPgBouncer } from '#testing/pgbouncer'
import { needsPostgres, requireTls, startPostgres } from '#testing/postgres'
import { scratchFolder, startServer } from '#testing/process'
import { createApi } from './api.ts'
import { createTables } from './bank.ts'
import {
  createPool,
  isUnavailable,
  OutcomeUnknown,
  transaction,
} from './database.ts'

const patient = { waitMs: 60_000, statementMs: 60_000, idleMs: 60_000 }

async function bank(t, options) {
  t.mock.method(console, 'error', () => {})
  const database = await startPostgres(t)
  const pool = createPool(database.url, { ...patient, ...options })
  t.after(() => pool.end())
  await createTables(pool)
  const { port } = await serve(t, createApi(pool))
  return { database, pool, port }
}

const pay = (port, from, to, amount) =>
  request(port, '/transfers', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ from, to, amount }),
  })
const balances = async (port) =>
  JSON.parse((await request(port, '/accounts')).text).map(
    ({ balance }) => balance,
  )

function openPool(t, url, options) {
  const pool = createPool(url, { ...patient, ...options })
  t.after(() => pool.end())
  return pool
}

/** A way to the database that breaks in place of the reply to `statement`. */
async function losingReplyTo(t, databaseUrl, statement) {
  const url = new URL(databaseUrl)
  const realPort = Number(url.port)
  const relay = createServer((client) => {
    const upstream = connect(realPort, '127.0.0.1').on('error', () => {})
    let isSent = false
    client.on('error', () => {}).on('close', () => upstream.destroy())
    client.on('data', (bytes) => {
      isSent ||= bytes.includes(statement)
      upstream.write(bytes)
    })
    upstream.on('close', () => client.destroy())
    upstream.on('data', (bytes) =>
      isSent ? client.destroy() : client.write(bytes),
    )
  })
  url.port = (await serve(t, relay)).port
  return url.href
}

describe('with PostgreSQL', { ...needsPostgres }, () => {
  test('opposite transfers neither deadlock nor overdraw', async (t) => {
    const { pool, port } = await bank(t)
    const answers = await Promise.all(
      Array.from({ length: 60 }, (_, n) =>
        n % 3 ? pay(port, 'ann', 'bob', 7) : pay(port, 'bob', 'ann', 1),
      ),
    )
    assert.deepEqual(
      [...new Set(answers.map(({ status }) => status))].sort(),
      [200, 409],
    )
    const paid = answers
      .filter(({ status }) => status === 200)
      .map(({ text }) => JSON.parse(text))
    const moved = paid.reduce(
      (sum, { from, amount }) => sum + (from === 'ann' ? amount : -amount),
      0,
    )
    assert.deepEqual(await balances(port), [100 - moved, 100 + moved])
    assert.equal(pool.idleCount, pool.totalCount)

    for (const [status, ...fields] of [
      [400, 'ann\0', 'bob', 1],
      [400, 'ann', 'bob', 2 ** 31],
      [400, 'ann', 'bob', -1],
      [400, 'ann', 'bob', '1'],
      [409, "ann' OR ''='", 'bob', 1],
      [409, '\ud800', 'bob', 1],
      [413, 'a'.repeat(2000), 'bob', 1],
    ]) {
      assert.equal((await pay(port, ...fields)).status, status, String(fields))
    }
  })

  test('a failure that is hidden still fails the transaction', async (t) => {
    const { pool, port } = await bank(t, { size: 1 })
    const hiding = transaction(pool, async (client) => {
      await client.query('UPDATE accounts SET balance = 0')
      await client
        .query('SELECT 1 / 0')
        .catch((error) => assert.ok(!isUnavailable(error)))
      await assert.rejects(client.query('SELECT 1'), {
        message:
          'current transaction is aborted, commands ignored until end of transaction block',
      })
    })
    await assert.rejects(hiding, /was rolled back/)
    assert.deepEqual(await balances(port), [100, 100])
  })

  test('a restart gives 503 meanwhile, also inside a transaction', async (t) => {
    const { database, pool, port } = await bank(t)
    await pay(port, 'ann', 'bob', 1)
    const interrupted = transaction(pool, async (client) => {
      await client.query('UPDATE accounts SET balance = 0')
      await balances(port)
      const ended = new Promise((resolve) => client.once('end', resolve))
      const [[idle]] = await Promise.all([
        once(pool, 'error'),
        database.stop(),
        ended,
      ])
      assert.equal(
        idle.message,
        'terminating connection due to administrator command',
      )
    })
    await assert.rejects(interrupted, isUnavailable)
    const { status, headers } = await request(port, '/accounts')
    assert.deepEqual([status, headers['retry-after']], [503, '1'])
    await database.start()
    assert.deepEqual(await balances(port), [99, 101])
  })

  test('a database that goes silent, or has no room, is unavailable', async (t) => {
    const { database, pool } = await bank(t, { size: 120 })
    const url = new URL(database.url)
    const realPort = Number(url.port)
    // Passes everything on, up to the first statement.
    const relay = createServer((client) => {
      const upstream = connect(realPort, '127.0.0.1').on('error', () => {})
      upstream.pipe(client).on('error', () => {})
      client.on(
        'data',
        (bytes) =>
          bytes.includes('BEGIN') ||
          bytes.includes('ROLLBACK') ||
          upstream.write(bytes),
      )
      client.on('close', () => upstream.destroy())
    })
    url.port = (await serve(t, relay)).port
    const silent = createPool(url.href, {
      statementMs: 1,
      idleMs: 1,
      waitMs: 1000,
    })
    await assert.rejects(transaction(silent, assert.fail), isUnavailable)
    assert.equal(silent.totalCount, 0)

    const tries = await Promise.allSettled(
      Array.from({ length: 101 }, () => pool.connect()),
    )
    for (const { value } of tries) value?.release()
    const { reason } = tries.find(({ status }) => status === 'rejected')
    assert.match(reason.message, /too many clients already/)
    assert.ok(isUnavailable(reason))
  })

  test('a failure says truly what was saved', async (t) => {
    const { database, pool, port } = await bank(t, { size: 1 })
    const empty = 'UPDATE accounts SET balance = 0'

    await t.test('a query after the rollback is refused', async () => {
      const ended = Promise.withResolvers()
      let late = null
      const failing = transaction(pool, (client) => {
        late = ended.promise.then(() => client.query(empty))
        return Promise.all([late, Promise.reject(new Error('No'))])
      })
      await assert.rejects(failing, /No/)
      ended.resolve()
      await assert.rejects(late, /The transaction is over/)
      assert.deepEqual(await balances(port), [100, 100])
    })

    await t.test('a loss before COMMIT invites a retry', async (t) => {
      const url = await losingReplyTo(t, database.url, 'balance + $2')
      const lossy = await serve(t, createApi(openPool(t, url)))
      assert.equal((await pay(lossy.port, 'ann', 'bob', 5)).status, 503)
      assert.deepEqual(await balances(port), [100, 100])
    })

    await t.test('a lost reply to COMMIT does not', async (t) => {
      const url = await losingReplyTo(t, database.url, 'COMMIT')
      const lossy = await serve(t, createApi(openPool(t, url)))
      const { status, headers, text } = await pay(lossy.port, 'ann', 'bob', 5)
      assert.deepEqual([status, headers['retry-after']], [500, undefined])
      assert.match(text, /may have been saved/)
      assert.deepEqual(await balances(port), [95, 105])
    })

    await t.test('nor does a lost reply to a lone statement', async (t) => {
      const url = await losingReplyTo(t, database.url, empty)
      const error = await openPool(t, url)
        .query(empty)
        .catch((error) => error)
      assert.ok(error instanceof OutcomeUnknown && !isUnavailable(error))
      assert.deepEqual([error.status, error.headers], [500, {}])
      assert.deepEqual(await balances(port), [0, 0])
    })

    await t.test('a read whose reply is lost may be repeated', async (t) => {
      const url = await losingReplyTo(t, database.url, 'FROM accounts')
      const lossy = await serve(t, createApi(openPool(t, url)))
      assert.equal((await request(lossy.port, '/accounts')).status, 503)
    })

    await t.test('a missing parameter is a bug, and no outage', async () => {
      const error = await pool
        .query('SELECT $1, $2', [1])
        .catch((error) => error)
      assert.deepEqual([error.code, isUnavailable(error)], ['08P01', false])
    })

    await t.test('a connection that turned read-only is dropped', async () => {
      await pool.query('SET default_transaction_read_only = on')
      const write = () => transaction(pool, (client) => client.query(empty))
      await assert.rejects(write(), isUnavailable)
      await write()
    })
  })

  for (const mode of ['direct', 'session', 'transaction']) {
    const options = mode === 'direct' ? {} : needsPgBouncer
    test(`time limits, with the pool mode ${mode}`, options, async (t) => {
      const { database, port } = await bank(t)
      const settings = { pool_mode: mode, default_pool_size: 1 }
      const url =
        mode === 'direct'
          ? database.url
          : await startPgBouncer(t, database.url, settings)
      /** One at a time, since they share PgBouncer's only connection. */
      async function withPool(limits, use) {
        const pool = createPool(url, { ...patient, ...limits })
        await use(pool).finally(() => pool.end())
      }

      await withPool({}, async (pool) => {
        const api = await serve(t, createApi(pool))
        assert.equal((await pay(api.port, 'ann', 'bob', 5)).status, 200)
      })

      await withPool({ statementMs: 200 }, async (pool) => {
        const sleep = (client) => client.query('SELECT pg_sleep(60)')
        const timedOut = ({ status, cause }) =>
          status === 503 && /due to statement timeout/.test(cause.message)
        await assert.rejects(sleep(pool), timedOut)
        await assert.rejects(transaction(pool, sleep), timedOut)
      })
      const stranger = await new Client(url).connect()
      const { rows } = await stranger.query('SHOW statement_timeout')
      await stranger.end()
      assert.deepEqual(rows, [{ statement_timeout: '0' }])

      await withPool({ idleMs: 50 }, async (pool) => {
        const hanging = transaction(pool, async (client) => {
          await client.query('UPDATE accounts SET balance = 0')
          await new Promise(() => {})
        })
        await assert.rejects(hanging, isUnavailable)
        assert.equal((await pay(port, 'ann', 'bob', 5)).status, 200)
      })
      assert.deepEqual(await balances(port), [90, 110])
    })
  }

  test('a lost connection is reported to `output`', async (t) => {
    const database = await startPostgres(t)
    const output = new PassThrough()
    await openPool(t, database.url, { output }).query('SELECT')
    const [[line]] = await Promise.all([once(output, 'data'), database.stop()])
    assert.match(String(line), /^Lost an idle connection: /)
  })

  test('a migration can lift the time limit', async (t) => {
    t.mock.method(console, 'error', () => {})
    const { url } = await startPostgres(t)
    const pool = openPool(t, url, {
      statementMs: 300,
      idleMs: 300,
      waitMs: 700,
    })
    await transaction(pool, async (client) => {
      await client.query('SET LOCAL statement_timeout = 0')
      await client.query('SELECT pg_sleep(1.1)')
    })
    const { rows } = await pool.query('SHOW statement_timeout')
    assert.deepEqual(rows, [{ statement_timeout: '300ms' }])
  })

  test('sslmode means what it does to psql', async (t) => {
    const issue = (value, options) =>
      generate([{ name: 'commonName', value }], {
        keyType: 'ec',
        algorithm: 'sha256',
        ...options,
      })
    const extensions = [{ name: 'basicConstraints', cA: true }]
    const ca = await issue('Provider', { extensions })
    const otherCa = await issue('Stranger', { extensions })
    const { private: key, cert } = await issue('db.example', {
      ca: { key: ca.private, cert: ca.cert },
      extensions: [{ name: 'basicConstraints', cA: false }],
    })
    const folder = scratchFolder(t)
    const [right, wrong] = [join(folder, 'right'), join(folder, 'wrong')]
    writeFileSync(right, ca.cert)
    writeFileSync(wrong, otherCa.cert)
    const database = await startPostgres(t)
    await requireTls(database, { key, cert })

    for (const [query, expected] of [
      ['sslmode=require', /^connected/],
      ['sslmode=no-verify', /^connected/],
      [`sslmode=require&sslrootcert=${right}`, /^connected/],
      [`sslmode=verify-ca&sslrootcert=${right}`, /^connected/],
      [`sslmode=require&sslrootcert=${wrong}`, /unable to verify/],
      [`sslmode=verify-full&sslrootcert=${right}`, /does not match/],
      ['sslmode=verify-full', /unable to verify the first certificate/],
      ['sslmode=verify-full&sslrootcert=system', /unable to verify/],
      ['sslmode=disable', /no encryption/],
    ]) {
      const pool = createPool(`${database.url}?${query}`, patient)
      const outcome = await pool.query('SELECT').then(() => 'connected', String)
      await pool.end()
      assert.match(outcome, expected, query)
    }
  })

  test('SIGTERM lets a transfer finish, and then the process ends', async (t) => {
    const { database, pool } = await bank(t)
    const env = { DATABASE_URL: database.url }
    const server = await startServer(
      t,
      new URL('./server.ts', import.meta.url),
      { env },
    )
    const { paying } = await transaction(pool, async (client) => {
      await client.query('LOCK accounts')
      const paying = pay(server.port, 'ann', 'bob', 5)
      const waiting = 'SELECT FROM pg_locks WHERE NOT granted'
      while ((await client.query(waiting)).rowCount === 0);
      server.child.kill('SIGTERM')
      return { paying }
    })
    assert.equal((await paying).status, 200)
    assert.deepEqual(await server.exited, [0, null])
  })
})
