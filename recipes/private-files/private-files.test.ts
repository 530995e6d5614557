import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { appendFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { test } from 'node:test'
import { parse } from 'content-disposition'
import { hosts, serveHttp2 } from '#testing/hosts'
import { open, openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { scratchFolder, startServer } from '#testing/process'
import { handleErrors } from '../errors/handle-errors.ts'
import { createRouter } from './create-router.ts'
import { LinkSigner } from './link-signer.ts'
import { privateFiles } from './private-files.ts'

const newKey = () => randomBytes(32).toString('hex')
const entry = new URL('./server.ts', import.meta.url)

async function start(t) {
  const file = { path: join(scratchFolder(t), 'a'), name: 'my "é" 日本.html' }
  writeFileSync(file.path, 'secret')
  const readers = new Set(['owner'])
  const signer = new LinkSigner(newKey())
  const listener = privateFiles({
    signer,
    identify: async (req) => req.headers.user,
    findReadable: async (user, id) =>
      id === 'report' && readers.has(user) ? file : undefined,
  })
  const handled = []
  const { port } = await serve(t, (req, res) =>
    handled.push(listener(req, res)),
  )
  function send(line, user) {
    const [method, path] = line.split(' ')
    return request(port, path, { method, headers: user ? { user } : {} })
  }
  const link = (await send('POST /files/report/links', 'owner')).text.trim()
  return { file, readers, signer, send, link, port, handled, listener }
}

test('a reader and a link get the file under its exact name', async (t) => {
  const { send, link, file } = await start(t)
  for (const [path, user] of [['/files/report', 'owner'], [link]]) {
    const { text, headers } = await send(`GET ${path}`, user)
    assert.equal(text, 'secret')
    assert.equal(headers['cache-control'], 'private, no-store')
    const { type, parameters } = parse(headers['content-disposition'])
    assert.deepEqual([type, parameters.filename], ['attachment', file.name])
    const head = await send(`HEAD ${path}`, user)
    assert.equal(head.headers['content-length'], '6')
  }
})

test('every refusal has its status and gives nothing away', async (t) => {
  const { send, signer, link } = await start(t)
  const grant = { fileId: 'report', user: 'owner', expires: Date.now() }
  const foreign = new LinkSigner(newKey()).sign({ ...grant, expires: 9e12 })
  const badSeconds = ['0', '-1', '301', '1.5', '1e2', 'NaN', '']
  for (const [status, line, user] of [
    [401, 'GET /files/report'],
    [401, 'HEAD /files/report'],
    [401, 'GET /files/nothing'],
    [401, 'GET /files/%72eport'],
    [401, 'POST /files/report/links'],
    [404, 'GET /files/report', 'other'],
    [404, 'HEAD /files/report', 'other'],
    [404, 'POST /files/report/links', 'other'],
    [404, 'POST /files/nothing/links', 'owner'],
    [404, 'GET /files/..%2Freport', 'owner'],
    [400, 'GET /files/%', 'owner'],
    [405, 'DELETE /files/report', 'owner'],
    [405, 'DELETE /files/nothing'],
    [405, 'GET /files/report/links', 'owner'],
    [404, 'GET /nothing'],
    [405, `PUT ${link}`],
    [403, `GET /links/${'a'.repeat(2000)}`],
    [403, 'GET /links/abcd'],
    [403, `GET ${link}=`],
    [403, `GET ${link.slice(0, -4)}`],
    [403, `GET /links/${foreign}`],
    [410, `GET /links/${signer.sign(grant)}`],
    [410, `HEAD /links/${signer.sign(grant)}`, 'owner'],
    ...badSeconds.map((n) => [
      400,
      `POST /files/report/links?seconds=${n}`,
      'owner',
    ]),
  ]) {
    const { headers, ...res } = await send(line, user)
    assert.equal(res.status, status, line)
    assert.doesNotMatch(res.text, /secret|\/links\//)
    assert.equal(headers['content-disposition'], undefined)
    assert.equal(headers['cache-control'], 'private, no-store')
    assert.equal('www-authenticate' in headers, status === 401)
    assert.equal('allow' in headers, status === 405)
  }
})

test('a forbidden file looks exactly like a missing one', async (t) => {
  const { send } = await start(t)
  const [forbidden, missing] = await Promise.all(
    ['report', 'nothing'].map((id) => send(`GET /files/${id}`, 'other')),
  )
  missing.headers.date = forbidden.headers.date
  assert.deepEqual(forbidden, missing)
})

test('a link lasts as asked, and only while its maker may read', async (t) => {
  const { send, link, readers, signer } = await start(t)
  const before = Date.now()
  const { text } = await send('POST /files/report/links?seconds=60', 'owner')
  const issued = signer.verify(text.trim().split('/')[2]).expires - 60_000
  assert.ok(issued >= before && issued <= Date.now())
  readers.clear()
  assert.equal((await send(`GET ${link}`)).status, 404)
})

test('a token hides its grant, and no bit of it can change', () => {
  const key = newKey()
  const grant = { fileId: 'report', user: 'zoë "x"', expires: 1 }
  const token = new LinkSigner(key).sign(grant)
  const elsewhere = new LinkSigner(key.toUpperCase())
  assert.deepEqual(elsewhere.verify(token), grant)
  assert.notEqual(elsewhere.sign(grant), token)
  const bytes = Buffer.from(token, 'base64url')
  assert.ok(!bytes.includes('report'))
  for (let bit = 0; bit < bytes.length * 8; bit++) {
    const changed = Buffer.from(bytes)
    changed[bit >> 3] ^= 1 << (bit % 8)
    assert.equal(elsewhere.verify(changed.toString('base64url')), undefined)
  }
})

test('a client that leaves is no error, but a lost file is 500', async (t) => {
  const { send, link, file, port, handled } = await start(t)
  const logged = t.mock.method(console, 'error', () => {})
  truncateSync(file.path, 2 ** 27)
  const res = await open(port, link)
  await once(res, 'readable')
  res.destroy()
  await Promise.all(handled)
  assert.equal(logged.mock.callCount(), 0)

  rmSync(file.path)
  const { status, text } = await send(`GET ${link}`)
  assert.deepEqual([status, text], [500, 'Internal Server Error\n'])
  assert.equal(logged.mock.callCount(), 1)
})

test('the demo refuses a weak key, production and strangers', async (t) => {
  for (const [env, message] of [
    [{ LINK_KEY: '' }, /64 hex digits/],
    [{ LINK_KEY: 'short' }, /64 hex digits/],
    [{ NODE_ENV: 'production' }, /Replace the demo accounts/],
  ]) {
    await assert.rejects(startServer(t, entry, { env }), message)
  }
  const { port } = await startServer(t, entry)
  for (const authorization of [`BASIC ${btoa('stranger:')}`, 'Basic %', 'x']) {
    const res = await request(port, '/files/1', { headers: { authorization } })
    assert.equal(res.status, 401)
  }
})

test('a file that grows sends only what was promised', async (t) => {
  const { link, file, port } = await start(t)
  for (const size of [2 ** 26, 0]) {
    truncateSync(file.path, size)
    const head = `GET ${link} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`
    const socket = await openSocket(t, port, head)
    await once(socket, 'readable')
    appendFileSync(file.path, 'more')
    const answer = await buffer(socket)
    assert.equal(answer.length - answer.indexOf('\r\n\r\n') - 4, size)
  }
})

test('a file that shrinks cuts the download', async (t) => {
  const { link, file, port, listener } = await start(t)
  const http2 = await serveHttp2(t, listener)
  // Not cut, this connection would stay open, with the client waiting.
  const headers = { connection: 'keep-alive' }
  for (const [begin, error] of [
    [() => open(port, link, { headers }), /aborted/],
    [() => http2.open(link), /NGHTTP2_INTERNAL_ERROR/],
  ]) {
    truncateSync(file.path, 2 ** 27)
    const res = await begin()
    truncateSync(file.path, 0)
    await assert.rejects(buffer(res), error)
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`a link leads to its file on ${name}`, async (t) => {
    const { request, prefix } = await host(t, (await start(t)).listener)
    const { text, headers } = await request('/files/report/links', {
      method: 'POST',
      headers: { user: 'owner' },
    })
    assert.equal(text, `${headers.location}\n`)
    assert.ok(text.startsWith(`${prefix}/links/`))
    const link = headers.location.slice(prefix.length)
    assert.equal((await request(link)).text, 'secret')
  })
}

test('a caching nginx keeps no copy', needsNginx, async (t) => {
  const { port, link, readers } = await start(t)
  const caching = 'proxy_cache pages; proxy_cache_valid 1h;'
  const nginx = await startNginx(t, `http://127.0.0.1:${port}`, caching)
  assert.equal((await request(nginx.port, link)).text, 'secret')
  readers.clear()
  assert.equal((await request(nginx.port, link)).status, 404)
})

test("a failed login's cookie stays off the 500", async (t) => {
  t.mock.method(console, 'error', () => {})
  const { port } = await serve(t, (req, res) => {
    function identify() {
      res.appendHeader('Set-Cookie', 'id=1')
      throw new Error('The database is down')
    }
    return privateFiles({ identify })(req, res)
  })
  const { status, headers } = await request(port, '/files/1')
  assert.deepEqual([status, headers['set-cookie']], [500, undefined])
  assert.equal(headers['cache-control'], 'private, no-store')
})

test("on an app's route, a refusal takes the app's format", async (t) => {
  const router = createRouter()
  router.on('GET', '/files/:id', (await start(t)).listener)
  const { port } = await serve(t, handleErrors(router.handle))
  const { text, headers } = await request(port, '/files/report')
  assert.equal(JSON.parse(text).detail, 'Sign in first')
  assert.equal(headers['www-authenticate'], 'Bearer')
  assert.equal(headers['cache-control'], 'private, no-store')
})
