import assert from 'node:assert/strict'
import { hash } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { open, request, serve } from '#testing/http'
import { scratchFolder } from '#testing/process'
import { createRouter } from './create-router.ts'
import { requireLogin, userOf, withSession } from './middleware.ts'
import { memorySessions } from './session-store.ts'
import { Sessions } from './sessions.ts'
import { sqliteSessions } from './sqlite-sessions.ts'

async function start(t, options) {
  const sessions = new Sessions(options)
  const router = createRouter()
  const routes = {
    '/me': (req, res) => res.end(userOf(req)),
    '/events': (_req, res) => res.flushHeaders(),
    '/logout': async (req, res) => res.end(await sessions.end(req, res)),
  }
  for (const [path, handler] of Object.entries(routes)) {
    router.on('GET', path, requireLogin(handler))
  }
  router.on('GET', '/login', async (req, res) => {
    await sessions.start(req, res, 'ann')
    res.end()
  })
  const { port } = await serve(t, withSession(router.handle, { sessions }))
  return {
    get: (path, user) => request(port, path, user),
    listen: (user) => open(port, '/events', user),
    async logIn() {
      const { headers } = await request(port, '/login')
      return { headers: { cookie: headers['set-cookie'][0].split(';')[0] } }
    },
  }
}

/** Answers each call in a later turn, as a store across a network does. */
function distant(store) {
  const later = ([name, method]) => [
    name,
    (...args) => new Promise(setImmediate).then(() => method(...args)),
  ]
  return Object.fromEntries(Object.entries(store).map(later))
}

/** Each makes a function that opens one more connection to the same data. */
const stores = {
  SQLite(t) {
    const path = join(scratchFolder(t), 'app.db')
    return () => sqliteSessions(new DatabaseSync(path))
  },
  'an asynchronous store'() {
    const store = memorySessions()
    return () => distant(store)
  },
}

for (const [name, make] of Object.entries(stores)) {
  test(`two servers agree on use and expiry: ${name}`, async (t) => {
    const connect = make(t)
    let time = 0
    const options = { idleMs: 1000, lifetimeMs: 2500, now: () => time }
    const one = await start(t, { ...options, store: connect() })
    const [busy, idle] = [await one.logIn(), await one.logIn()]
    const two = await start(t, { ...options, store: connect() })
    for (const [at, server, user, status] of [
      [999, two, busy, 200],
      [1000, two, idle, 403],
      [1900, one, busy, 200],
      [2499, two, busy, 200],
      [2500, one, busy, 403],
    ]) {
      time = at
      assert.equal((await server.get('/me', user)).status, status, `${at}`)
    }
  })

  test(`a logout cuts streams on both servers: ${name}`, async (t) => {
    const connect = make(t)
    const one = await start(t, { store: connect() })
    const two = await start(t, { store: connect() })
    const user = await one.logIn()
    const streams = [await one.listen(user), await two.listen(user)]
    const areCut = streams.map((stream) => assert.rejects(text(stream)))
    assert.equal((await two.get('/logout', user)).status, 200)
    assert.equal((await one.get('/me', user)).status, 403)
    await Promise.all(areCut)
  })

  test(`a late extension undoes no logout: ${name}`, async (t) => {
    const store = make(t)()
    await store.add('key', { user: 'ann', startedAt: 0, expiresAt: 1 })
    await store.delete('key')
    await store.extend('key', 2)
    assert.equal(await store.get('key'), undefined)
  })
}

test('SQLite holds hashes, is swept, and is seldom written', async (t) => {
  const db = new DatabaseSync(':memory:')
  let time = 0
  const store = sqliteSessions(db)
  const { get, logIn } = await start(t, { store, now: () => time })
  await logIn()
  time = 30 * 60_000
  const user = await logIn()
  time += 17_000
  assert.equal((await get('/me', user)).text, 'ann')
  const key = hash('sha256', user.headers.cookie.split('=')[1])
  assert.deepEqual(
    db.prepare('SELECT * FROM sessions').all().map(Object.values),
    [[key, 'ann', 30 * 60_000, 60 * 60_000]],
  )
})

test('a store that fails gives 500, and cuts streams', async (t) => {
  t.mock.method(console, 'error', () => {})
  const db = new DatabaseSync(':memory:')
  const { get, listen, logIn } = await start(t, { store: sqliteSessions(db) })
  const user = await logIn()
  const isCut = once(await listen(user), 'error')
  db.exec('PRAGMA query_only = ON')
  for (const path of ['/login', '/logout']) {
    const { status, headers } = await get(path, user)
    assert.deepEqual([status, headers['set-cookie']], [500, undefined])
  }
  await isCut
  const isCutToo = once(await listen(user), 'error')
  db.close()
  assert.equal((await get('/me', user)).status, 500)
  await isCutToo
})
