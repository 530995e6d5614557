import assert from 'node:assert/strict'
import { scryptSync } from 'node:crypto'
import { once } from 'node:events'
import { test } from 'node:test'
import { openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { login } from './login.ts'
import { requireLogin, userOf, withSession } from './middleware.ts'
import { hashPassword, verifyPassword } from './passwords.ts'
import { Sessions } from './sessions.ts'

const SERVER = new URL('./server.ts', import.meta.url)
const FORM = 'application/x-www-form-urlencoded'
const AS_JSON = { 'content-type': 'application/json' }
const GOOD = 'user=ann&password=right'
const SALT = 's'.repeat(22)
// A stored hash names its own cost, and a low one keeps these tests quick.
const HASH = scryptSync('right', SALT, 32, { N: 16 }).toString('base64url')
const CHEAP = `scrypt:16:8:1:${SALT}:${HASH}`

const cookieOf = (res) => res.headers['set-cookie'].at(-1).split(';')[0]

async function start(t, options, findHash = (user) => ({ ann: CHEAP })[user]) {
  const sessions = new Sessions(options)
  const logIn = login({ sessions, findHash })
  const account = requireLogin((req, res) => res.end(userOf(req)))
  const app = withSession(
    (req, res) => {
      if (req.method === 'GET') return account(req, res)
      res.appendHeader('Set-Cookie', 'theme=dark')
      return logIn(req, res)
    },
    { sessions },
  )
  const served = await serve(t, app)
  return {
    ...served,
    get: (cookie) => request(served.port, '/', { headers: { cookie } }),
    post(body = GOOD, extra = {}) {
      const headers = { 'content-type': FORM, ...extra }
      return request(served.port, '/', { method: 'POST', body, headers })
    },
  }
}

test('expiry slides with use, up to the lifetime', async (t) => {
  let time = 0
  const options = { idleMs: 10_000, lifetimeMs: 25_000, now: () => time }
  const { get, post } = await start(t, options)
  const [busy, idle] = [cookieOf(await post()), cookieOf(await post())]
  time = 9999
  assert.equal((await get(busy)).status, 200)
  time = 10_000
  assert.equal((await get(idle)).status, 403)
  time = 19_000
  const { status, headers } = await get(busy)
  assert.equal(status, 200)
  assert.equal(headers['cache-control'], 'no-store')
  time = 25_000
  assert.equal((await get(busy)).status, 403)
})

test('login never adopts an id, and keeps other cookies', async (t) => {
  const { get, post } = await start(t)
  const planted = `__Host-session=${'a'.repeat(64)}`
  for (const cookie of [planted, cookieOf(await post())]) {
    const res = await post(GOOD, { cookie })
    assert.equal(res.headers['set-cookie'].length, 2)
    assert.equal(res.headers['set-cookie'][0], 'theme=dark')
    assert.equal((await get(cookie)).status, 403)
    assert.equal((await get(cookieOf(res))).text, 'ann')
  }
})

test('a full store drops the longest-idle session', async (t) => {
  const { get, post } = await start(t, { maxSessions: 2 })
  const [busy, idle] = [cookieOf(await post()), cookieOf(await post())]
  await get(busy)
  await post()
  assert.equal((await get(idle)).status, 403)
  assert.equal((await get(busy)).status, 200)
})

test('odd Cookie headers', async (t) => {
  const { port, get, post } = await start(t)
  const good = cookieOf(await post())
  for (const [cookie, status] of [
    [`__proto__=x; constructor=y; a=%E0%A4%A; é=é;${good}`, 200],
    [`a="unclosed; =; ${good} ; ${'b'.repeat(8000)}`, 200],
    [`${good}; __Host-session=second`, 200],
    [`__Host-session=first; ${good}`, 403],
    [`x${good}`, 403],
    [`\xa0${good}`, 403],
    [good.toLowerCase(), 403],
    [good.slice(0, -1), 403],
    ['__Host-session=', 403],
    ['__Host-session=%', 403],
    ['', 403],
  ]) {
    assert.equal((await get(cookie)).status, status, cookie.slice(0, 40))
  }
  const headers = ['Host', 'a', 'Cookie', 'a=b', 'Cookie', good]
  assert.equal((await request(port, '/', { headers })).status, 200)
})

test('a refused login starts no session', async (t) => {
  const { post } = await start(t)
  for (const [body, headers, status, message] of [
    ['user=ann&password=wrong', {}, 403, /Wrong user or password/],
    ['user=nobody&password=right', {}, 403, /Wrong user or password/],
    ['user=ann&password=', {}, 400, /Send user and password/],
    ['password=right', {}, 400, /Send user and password/],
    [`${GOOD}&user=bob`, {}, 400, /more than once/],
    ['{"user":"ann","password":"wrong"}', AS_JSON, 403, /Wrong user/],
    ['{"user":["ann"],"password":"right"}', AS_JSON, 400, /Send user/],
    ['null', AS_JSON, 400, /Send user/],
    ['{', AS_JSON, 400, /not valid JSON/],
    [' '.repeat(4097), AS_JSON, 413, /4096 bytes/],
    [GOOD + 'a'.repeat(4096), {}, 413, /4096 bytes/],
    [GOOD, { 'content-type': 'text/plain' }, 415, /must be application\/json/],
    [GOOD, { 'sec-fetch-site': 'cross-site' }, 403, /another site/],
    [GOOD, { 'sec-fetch-site': 'same-site' }, 403, /another site/],
    [GOOD, { origin: 'https://evil.example' }, 403, /another site/],
    [GOOD, { origin: 'null' }, 403, /another site/],
  ]) {
    const res = await post(body, headers)
    assert.equal(res.status, status)
    assert.match(res.text, message)
    assert.doesNotMatch(String(res.headers['set-cookie']), /session/)
  }
})

test('forms are read as clients label them', async (t) => {
  const { post } = await start(t)
  const latin1 = { 'content-type': `${FORM}; charset=ISO-8859-1` }
  assert.equal((await post(GOOD, latin1)).status, 200)
  assert.equal((await post(`\ufeff${GOOD}`)).status, 200)
})

test('a login by JSON is answered with JSON', async (t) => {
  const { get, post } = await start(t)
  const res = await post('{"user":"ann","password":"right"}', AS_JSON)
  assert.deepEqual([res.status, JSON.parse(res.text)], [200, { user: 'ann' }])
  assert.equal((await get(cookieOf(res))).text, 'ann')
})

test('the cookie lasts the lifetime, and is never sent again', async (t) => {
  const { get, post } = await start(t, { lifetimeMs: 25_000 })
  const res = await post()
  assert.match(res.headers['set-cookie'].at(-1), /Max-Age=25;/)
  // So a slow response cannot bring this id back after the next login.
  const { text, headers } = await get(cookieOf(res))
  assert.deepEqual([text, headers['set-cookie']], ['ann', undefined])
})

test('HEAD works, and a wrong method is 405', async (t) => {
  const { port } = await startServer(t, SERVER)
  const body = 'user=demo&password=demo-only'
  const form = { method: 'POST', headers: { 'content-type': FORM }, body }
  const member = { cookie: cookieOf(await request(port, '/login', form)) }
  for (const [method, path, headers, ...expected] of [
    ['HEAD', '/', {}, 200, undefined],
    ['HEAD', '/account', {}, 403, undefined],
    ['HEAD', '/account', member, 200, undefined],
    ['PUT', '/', {}, 405, 'GET, HEAD'],
    ['GET', '/logout', member, 405, 'POST'],
    ['PUT', '/account', member, 405, 'GET, HEAD'],
    ['PUT', '/account', {}, 403, undefined],
    ['GET', '/nowhere', member, 404, undefined],
  ]) {
    const res = await request(port, path, { method, headers })
    assert.deepEqual([res.status, res.headers.allow], expected, method + path)
  }
})

test('a client still sending gets its answer', needs('python3'), async (t) => {
  const { url } = await startServer(t, SERVER)
  for (const [status, path, headers] of [
    [413, '/login'],
    [415, '/login', { 'Content-Type': 'text/plain' }],
    [403, '/login', { 'Sec-Fetch-Site': 'cross-site' }],
    [403, '/account'],
    [200, '/logout'],
  ]) {
    assert.equal((await urllib(t, url + path, { headers })).status, status)
  }
  const withoutLinger = await start(t)
  const headers = { 'Content-Type': 'text/plain' }
  assert.equal((await urllib(t, withoutLinger.url, { headers })).status, 415)
})

test('half a form logs nobody in', async (t) => {
  const { server, port } = await start(t)
  const arrived = once(server, 'request')
  const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${FORM}\r\n`
  const bytes = `${head}Content-Length: 99\r\n\r\n${GOOD}`
  const socket = await openSocket(t, port, bytes)
  const [, res] = await arrived
  socket.destroy()
  await once(res, 'close')
  await new Promise(setImmediate)
  assert.equal(res.statusCode, 400)
})

test('two hash, sixteen wait, and the rest get 503', async (t) => {
  t.mock.method(console, 'error', () => {})
  // Holds every login back until all twenty can ask for a hash together.
  const all = Promise.withResolvers()
  let arrived = 0
  const { post } = await start(t, {}, () => {
    if (++arrived === 20) all.resolve(CHEAP)
    return all.promise
  })
  const answers = await Promise.all(Array.from({ length: 20 }, () => post()))
  const refused = answers.filter(({ status }) => status !== 200)
  assert.deepEqual(
    refused.map(({ status, headers }) => [status, headers['retry-after']]),
    Array(2).fill([503, '1']),
  )
  assert.equal((await post()).status, 200)
})

test('hashes are salted, and ignore how an accent was typed', async () => {
  const [one, two] = await Promise.all(['café', 'café'].map(hashPassword))
  assert.notEqual(one, two)
  assert.equal(await verifyPassword('cafe\u0301', one), true)
  for (const damaged of ['', 'right', CHEAP.slice(0, -43)]) {
    await assert.rejects(verifyPassword('right', damaged), /damaged/)
  }
})

test('no spelling of a path gets round the guard', async (t) => {
  const { port } = await startServer(t, SERVER)
  for (const path of ['/orders', '/%6frders', '//orders', '/./orders', '/%']) {
    assert.equal((await request(port, path)).status, 403, path)
  }
})

test('the demo account does not start in production', async (t) => {
  const env = { NODE_ENV: 'production' }
  await assert.rejects(startServer(t, SERVER, { env }), /demo account/)
})
