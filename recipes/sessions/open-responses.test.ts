import assert from 'node:assert/strict'
import { ServerResponse } from 'node:http'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { queryObjects } from 'node:v8'
import { eventually } from '#testing/cookbook'
import { serveHttp2 } from '#testing/hosts'
import { open, openSocket, request, serve } from '#testing/http'
import { Channel } from '../sse/channel.ts'
import { requireLogin, userOf, withSession } from './middleware.ts'
import { Sessions } from './sessions.ts'

async function serveHttp1(t, app) {
  const { port } = await serve(t, app)
  return {
    open: (path, options) => open(port, path, options),
    request: (path, options) => request(port, path, options),
  }
}

async function start(t, options, host = serveHttp1) {
  const sessions = new Sessions(options)
  const channel = new Channel()
  t.after(() => channel.close())
  const subscribe = (req, res) => channel.subscribe(req, res)
  const routes = {
    '/login': (req, res) =>
      sessions.start(req, res, 'ann').then(() => res.end()),
    '/logout': requireLogin(async (req, res) =>
      res.end(await sessions.end(req, res)),
    ),
    '/me': requireLogin((_req, res) => res.end()),
    '/guarded': requireLogin(subscribe),
    '/personal': (req, res) => userOf(req) && subscribe(req, res),
    '/public': subscribe,
    '/renewed': requireLogin((req, res) => {
      sessions.start(req, res, 'ann')
      subscribe(req, res)
    }),
  }
  const app = (req, res) => routes[req.url](req, res)
  const client = await host(t, withSession(app, { sessions }))
  return {
    ...client,
    async logIn(options) {
      return asUser(await client.request('/login', options))
    },
    /** Opens a stream. `outcome` is all of its text, or "cut". */
    async listen(path, user) {
      const stream = await client.open(path, user)
      return { outcome: text(stream).catch(() => 'cut') }
    },
    finish() {
      channel.publish('Secret')
      channel.close()
    },
  }
}

const asUser = ({ headers }) => ({
  headers: { cookie: headers['set-cookie'][0].split(';')[0] },
})

for (const host of [serveHttp1, serveHttp2]) {
  test(`log-out cuts only its own streams: ${host.name}`, async (t) => {
    const { request, logIn, listen, finish } = await start(t, {}, host)
    const [leaver, stayer] = [await logIn(), await logIn()]
    const guarded = await listen('/guarded', leaver)
    const personal = await listen('/personal', leaver)
    const forAnyone = await listen('/public', leaver)
    const others = await listen('/guarded', stayer)
    assert.equal((await request('/logout', leaver)).status, 200)
    finish()
    assert.equal(await guarded.outcome, 'cut')
    assert.equal(await personal.outcome, 'cut')
    assert.match(await forAnyone.outcome, /Secret/)
    assert.match(await others.outcome, /Secret/)
  })
}

test('a new login cuts the old streams, but not its own answer', async (t) => {
  const { logIn, listen, finish } = await start(t)
  const user = await logIn()
  const old = await listen('/guarded', user)
  const renewed = await listen('/renewed', user)
  finish()
  assert.equal(await old.outcome, 'cut')
  assert.match(await renewed.outcome, /Secret/)
})

for (const [name, options, ms, expected] of [
  ['an idle session', { idleMs: 500 }, 600, /^cut$/],
  ['a session at its lifetime', { lifetimeMs: 500 }, 500, /^cut$/],
  ['a session that a request renewed', { idleMs: 500 }, 599, /Secret/],
]) {
  test(`the stream of ${name}`, async (t) => {
    t.mock.timers.enable({ apis: ['setTimeout', 'Date'] })
    const { request, logIn, listen, finish } = await start(t, options)
    const user = await logIn()
    const { outcome } = await listen('/guarded', user)
    t.mock.timers.tick(100)
    await request('/me', user)
    t.mock.timers.tick(ms - 100)
    await new Promise(setImmediate)
    finish()
    assert.match(await outcome, expected)
  })
}

test('a session that leaves the store takes its stream along', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] })
  const { logIn, listen, finish } = await start(t, { maxSessions: 1 })
  const { outcome } = await listen('/guarded', await logIn())
  await logIn()
  t.mock.timers.tick(1000)
  await new Promise(setImmediate)
  finish()
  assert.equal(await outcome, 'cut')
})

test('a queued response is let go when its client leaves', async (t) => {
  const asked = Promise.withResolvers()
  const sessions = new Sessions()
  let count = 0
  const { port } = await serve(t, (_req, res) => {
    sessions.cutAtEnd(res)
    if (++count === 20) asked.resolve()
  })
  const before = queryObjects(ServerResponse)
  const twenty = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(20)
  const socket = await openSocket(t, port, twenty)
  await asked.promise
  socket.destroy()
  await eventually(() => queryObjects(ServerResponse) < before + 10)
})
