import assert from 'node:assert/strict'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { test } from 'node:test'
import express from 'express'
import { hosts } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { scratchFolder, startProcess, startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { createApi } from './api.ts'
import { createBank } from './bank.ts'
import { isBusy, openDatabase, transaction } from './database.ts'
import { migrations } from './migrations.ts'

const entry = new URL('./server.ts', import.meta.url)
const scratchFile = (t) => join(scratchFolder(t), 'bank.db')
const json = { method: 'POST', headers: { 'Content-Type': 'application/json' } }
const post = (port, body) => request(port, '/transfers', { ...json, body })
const pay = (port, from, to, amount) =>
  post(port, JSON.stringify({ from, to, amount }))
const openAccount = (port, name) =>
  request(port, `/accounts/${encodeURIComponent(name)}`, { method: 'PUT' })
const scalar = (db, sql) => Object.values(db.prepare(sql).get())[0]

/** Another process, which runs `sql` and commits a moment later. */
function holdLock(t, file, sql) {
  const script = `
    const db = new (require('node:sqlite').DatabaseSync)(process.argv[1])
    db.exec('PRAGMA journal_mode = WAL; BEGIN IMMEDIATE; ${sql}')
    console.log('Locked')
    setTimeout(() => db.exec('COMMIT'), 200)`
  return startProcess(t, process.execPath, ['-e', script, file])
}

async function startBank(t, file = ':memory:') {
  const db = openDatabase(file, migrations, { busyTimeoutMs: 10 })
  const bank = createBank(db)
  bank.open('ann')
  bank.open('bo')
  const { port } = await serve(t, createApi(bank))
  t.after(() => db.close())
  return { db, bank, port }
}

test('every acknowledged write survives a kill under load', async (t) => {
  const cwd = scratchFolder(t)
  const acknowledged = []
  let next = 0
  for (const killAfter of [20, 45, 75]) {
    const { port, child, exited } = await startServer(t, entry, { cwd })
    await openAccount(port, 'shop')
    async function writeUntilCut() {
      for (;;) {
        const name = `customer-${next++}`
        const reply = await openAccount(port, name)
          .then(() => pay(port, name, 'shop', 7))
          .catch(() => undefined)
        if (!reply) return
        assert.equal(reply.status, 200)
        if (acknowledged.push(name) >= killAfter) child.kill('SIGKILL')
      }
    }
    await Promise.all(Array.from({ length: 8 }, writeUntilCut))
    assert.deepEqual(await exited, [null, 'SIGKILL'])
  }

  using db = openDatabase(join(cwd, 'bank.db'), migrations)
  const bank = createBank(db)
  for (const name of acknowledged) assert.equal(bank.find(name).balance, 93)
  const transfers = scalar(db, 'SELECT count(*) FROM transfers')
  assert.equal(bank.find('shop').balance, 100 + 7 * transfers)
  assert.equal(scalar(db, 'SELECT avg(balance) FROM accounts'), 100)
  assert.equal(scalar(db, 'PRAGMA integrity_check'), 'ok')
})

test('a kill inside a transaction leaves none of it', async (t) => {
  const file = scratchFile(t)
  const { bank, port } = await startBank(t, file)
  const script = `
    import { openDatabase, transaction } from './database.ts'
    import { migrations } from './migrations.ts'
    const db = openDatabase(process.argv[1], migrations)
    transaction(db, () => {
      db.exec('UPDATE accounts SET balance = 0')
      process.kill(process.pid, 'SIGKILL')
    })`
  const { exited } = startProcess(t, process.execPath, ['-e', script, file], {
    cwd: import.meta.dirname,
  })
  assert.deepEqual(await exited, [null, 'SIGKILL'])
  assert.equal(bank.find('ann').balance, 100)
  assert.equal((await pay(port, 'ann', 'bo', 1)).status, 200)
})

test('simultaneous transfers cannot overdraw', async (t) => {
  const { bank, port } = await startBank(t)
  const replies = await Promise.all(
    Array.from({ length: 20 }, () => pay(port, 'ann', 'bo', 30)),
  )
  assert.equal(replies.filter(({ status }) => status === 200).length, 3)
  assert.equal(bank.find('ann').balance, 10)
  assert.equal(bank.find('bo').balance, 190)
})

test('another writer means 503 for writes, and reads go on', async (t) => {
  const file = scratchFile(t)
  const { port } = await startBank(t, file)
  using other = new DatabaseSync(file)
  other.exec('BEGIN IMMEDIATE')
  const { status, headers } = await pay(port, 'ann', 'bo', 1)
  assert.deepEqual([status, headers['retry-after']], [503, '1'])
  assert.equal((await request(port, '/accounts/ann')).status, 200)
  other.exec('COMMIT')
  assert.equal((await pay(port, 'ann', 'bo', 1)).status, 200)
})

test('a lone statement that finds the file busy throws a 503 too', (t) => {
  const file = scratchFile(t)
  using db = openDatabase(file, migrations, { busyTimeoutMs: 0 })
  using other = new DatabaseSync(file)
  other.exec('BEGIN IMMEDIATE')
  const sql = 'DELETE FROM accounts RETURNING name'
  const is503 = (error) => error.status === 503 && isBusy(error)
  assert.throws(() => db.exec(sql), is503)
  for (const method of ['run', 'get', 'all']) {
    assert.throws(() => db.prepare(sql)[method](), is503)
  }
  assert.throws(() => db.exec('OOPS'), { code: 'ERR_SQLITE_ERROR' })
})

test('a full database reports its own error, and rolls back', async (t) => {
  const { db, bank } = await startBank(t)
  db.exec(`PRAGMA max_page_count = ${scalar(db, 'PRAGMA page_count')}`)
  const overfill = () => {
    db.exec('UPDATE accounts SET balance = 0')
    bank.open('x'.repeat(100_000))
  }
  assert.throws(() => transaction(db, overfill), /disk is full/)
  assert.equal(bank.find('ann').balance, 100)
})

test('bad input gets a 4xx and changes nothing', async (t) => {
  const { db, port } = await startBank(t)
  for (const amount of [0, -5, 1.5, '3', null, 1e300]) {
    assert.equal((await pay(port, 'ann', 'bo', amount)).status, 400)
  }
  for (const body of ['', '{', 'null', Buffer.from([0xff])]) {
    assert.equal((await post(port, body)).status, 400)
  }
  const rounded = '{"from":"ann","to":"bo","amount":9007199254740993}'
  assert.match((await post(port, rounded)).text, /read exactly/)
  assert.equal((await post(port, ' '.repeat(1025))).status, 413)
  assert.equal((await pay(port, 'ann', 'bo', 2 ** 53 - 1)).status, 409)
  assert.equal((await pay(port, 'nobody', 'bo', 1)).status, 409)
  assert.equal((await openAccount(port, 'x'.repeat(101))).status, 400)
  assert.equal((await request(port, '/accounts/%')).status, 400)
  assert.equal(scalar(db, 'SELECT count(*) FROM transfers'), 0)
})

test('a name comes back as it was sent', async (t) => {
  const { port } = await startBank(t)
  for (const name of ["'; DROP TABLE accounts; --", 'ann\0x', 'ë🙂', '07']) {
    const { text } = await openAccount(port, name)
    assert.deepEqual(JSON.parse(text), { name, balance: 100 })
  }
})

test('migrations run once, all or none, and never backwards', (t) => {
  const file = scratchFile(t)
  const first = 'CREATE TABLE t (n); INSERT INTO t VALUES (1)'
  const second = 'UPDATE t SET n = n + 1'
  openDatabase(file, [first]).close()
  assert.throws(() => openDatabase(file, [first, second, 'OOPS']), /syntax/)
  openDatabase(file, [first, second]).close()
  using db = openDatabase(file, [first, second])
  assert.equal(scalar(db, 'SELECT n FROM t'), 2)
  assert.throws(() => openDatabase(file, [first]), /version 2, ahead/)
})

const family = `
  CREATE TABLE parents (id INTEGER PRIMARY KEY, age TEXT);
  CREATE TABLE children (parent REFERENCES parents ON DELETE CASCADE);
  INSERT INTO parents VALUES (1, '40');
  INSERT INTO children VALUES (1), (1)`

test('rebuilding a table keeps the rows that refer to it', (t) => {
  const file = scratchFile(t)
  const rebuild = `
    PRAGMA foreign_keys = OFF;
    CREATE TABLE rebuilt (id INTEGER PRIMARY KEY, age INTEGER);
    INSERT INTO rebuilt SELECT * FROM parents;
    DROP TABLE parents;
    ALTER TABLE rebuilt RENAME TO parents;
    PRAGMA foreign_keys = ON`
  openDatabase(file, [family]).close()
  using db = openDatabase(file, [family, rebuild])
  assert.equal(scalar(db, 'SELECT age FROM parents'), 40)
  assert.equal(scalar(db, 'SELECT count(*) FROM children'), 2)
  db.exec('DELETE FROM parents')
  assert.equal(scalar(db, 'SELECT count(*) FROM children'), 0)
})

test('a migration that leaves orphans is rolled back', (t) => {
  const file = scratchFile(t)
  openDatabase(file, [family]).close()
  assert.throws(
    () => openDatabase(file, [family, 'DELETE FROM parents']),
    /A row of children refers to a missing row of parents/,
  )
  using db = openDatabase(file, [family])
  assert.equal(scalar(db, 'SELECT count(*) FROM parents'), 1)
  assert.equal(scalar(db, 'PRAGMA foreign_keys'), 1)
})

test('commits ask for a complete flush', (t) => {
  using db = openDatabase(scratchFile(t), migrations)
  assert.equal(scalar(db, 'PRAGMA synchronous'), 2)
  assert.equal(scalar(db, 'PRAGMA fullfsync'), 1)
})

test('an async transaction is refused before any of it runs', () => {
  using db = openDatabase(':memory:', [family])
  const work = async () => db.exec('DELETE FROM parents')
  assert.throws(() => transaction(db, work), /cannot await/)
  assert.equal(scalar(db, 'SELECT count(*) FROM parents'), 1)
})

test('so is a promise from a plain function, with nothing kept', () => {
  using db = openDatabase(':memory:', [family])
  const step = async () => db.exec('DELETE FROM parents')
  const work = () => Promise.all([step()])
  assert.throws(() => transaction(db, work), /cannot await/)
  assert.equal(scalar(db, 'SELECT count(*) FROM parents'), 1)
})

test('a server starts while another process is writing', (t) => {
  const file = scratchFile(t)
  using other = openDatabase(file, migrations)
  other.exec('BEGIN IMMEDIATE')
  using db = openDatabase(file, migrations)
  assert.equal(scalar(db, 'PRAGMA foreign_keys'), 1)
  assert.equal(scalar(db, 'PRAGMA busy_timeout'), 1000)
})

test("a start waits for another process's migration", async (t) => {
  const file = scratchFile(t)
  const { printed } = holdLock(t, file, 'PRAGMA user_version = 1')
  await printed(/Locked/)
  using db = openDatabase(file, ['NOT RUN'], { busyTimeoutMs: 0 })
  assert.equal(scalar(db, 'PRAGMA user_version'), 1)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`methods and bodies on ${name}`, async (t) => {
    const { bank } = await startBank(t)
    const { request } = await host(t, createApi(bank))
    const send = (body) => request('/transfers', { ...json, body })
    const paid = await send('\uFEFF{"from":"ann","to":"bo","amount":1}')
    assert.equal(paid.text, '{"name":"ann","balance":99}\n')
    assert.equal((await send(' '.repeat(1025))).status, 413)
    const head = await request('/accounts/ann', { method: 'HEAD' })
    assert.equal(head.status, 200)
    const { status, headers } = await request('/transfers')
    assert.deepEqual([status, headers.allow], [405, 'POST'])
  })
}

test('a client still sending gets its answer', needs('python3'), async (t) => {
  const { port } = await startBank(t)
  for (const [path, status] of [
    ['/transfers', 413],
    ['/accounts/ann', 405],
    ['/nowhere', 404],
  ]) {
    const answer = await urllib(t, `http://127.0.0.1:${port}${path}`, json)
    assert.equal(answer.status, status)
  }
})

test('a body that Express has read is not blamed on the client', async (t) => {
  const { bank } = await startBank(t)
  const app = express().use(express.json({ type: () => true }), createApi(bank))
  const { status, text } = await pay((await serve(t, app)).port, 'ann', 'bo', 1)
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test('Node has no warning about the name of the class', async (t) => {
  const nodeArgs = ['--pending-deprecation']
  const server = await startServer(t, entry, { nodeArgs })
  await openAccount(server.port, 'ann')
  server.child.kill()
  await server.exited
  assert.doesNotMatch(server.output(), /Warning/)
})
