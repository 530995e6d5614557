import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer, text } from 'node:stream/consumers'
import { test } from 'node:test'
import { WebSocket, WebSocketServer } from 'ws'
import { exchange, open, openSocket, request, serve } from '#testing/http'
import { reverseProxy } from './proxy.ts'
import { asRequest, isWebSocket } from './upgrade.ts'

const head = (line, ...fields) =>
  [`${line} HTTP/1.1`, 'Host: x', ...fields, '', ''].join('\r\n')
const CHUNKED = 'Transfer-Encoding: Chunked'
const WEBSOCKET = ['Connection: UPGRADE', 'Upgrade: WebSocket']
const closed = (stream) => new Promise((done) => stream.on('close', done))
const firstBytes = async (stream) => String(await once(stream, 'data'))

async function echo(req, res) {
  const { url, headers } = req
  res.end(JSON.stringify({ url, headers, body: await text(req) }))
}

async function start(t, listener = () => {}, route = {}) {
  const { server: upstream, url } = await serve(t, listener)
  const proxy = reverseProxy([
    { prefix: '/api', upstream: `${url}/v1`, ...route },
    { prefix: '/api/top/', upstream: url },
  ])
  const server = createServer({ shouldUpgradeCallback: isWebSocket }, proxy)
  const { port } = await serve(t, server.on('upgrade', asRequest(proxy)))
  const seen = async (...args) =>
    JSON.parse((await request(port, ...args)).text)
  return { port, server, upstream, seen }
}

test('the prefix is replaced and the rest is left as it came', async (t) => {
  const { seen } = await start(t, echo)
  for (const [sent, url] of Object.entries({
    '/api': '/v1',
    '/api?a=/../': '/v1?a=/../',
    '/api/caf%C3%A9%20%22a%22//..b%2F': '/v1/caf%C3%A9%20%22a%22//..b%2F',
    '/api/top?a': '/?a',
  })) {
    assert.equal((await seen(sent)).url, url)
  }
})

test('a refused request never reaches the upstream', async (t) => {
  const allow = async (req) => !req.url.includes('private')
  const { port, upstream } = await start(t, echo, { allow, maxBodyBytes: 9 })
  let connections = 0
  upstream.on('connection', () => connections++)
  const climbs = ['..', '../a', '%2E%2e/a', '..%2fa', '..\\a', '..;/a', '..#']
  for (const [status, line, ...fields] of [
    [403, 'GET /api/private'],
    [403, 'HEAD /api/private'],
    [403, 'GET /api/private', ...WEBSOCKET],
    [404, 'GET /apiary'],
    [400, 'OPTIONS *'],
    [413, 'POST /api', 'Content-Length: 10'],
    [501, 'POST /api', 'Transfer-Encoding: gzip, chunked'],
    ...climbs.map((rest) => [400, `GET /api/${rest}`]),
  ]) {
    const socket = await openSocket(t, port, head(line, ...fields))
    if (status === 413) socket.write('x')
    assert.match(await firstBytes(socket), RegExp(`^HTTP/1.1 ${status}`), line)
  }
  assert.equal(connections, 0)
})

test('no request can name another server', async (t) => {
  const { port, seen } = await start(t, (req, res) => {
    if (req.url !== '/v1/moved') return echo(req, res)
    res.writeHead(302, { location: other.url }).end()
  })
  const other = await serve(t, echo)
  let connections = 0
  other.server.on('connection', () => connections++)
  const host = `127.0.0.1:${other.port}`
  assert.equal((await request(port, `${other.url}/api`)).status, 400)
  assert.equal((await request(port, `//${host}/api`)).status, 404)
  assert.equal((await request(port, `/api/top@${host}`)).status, 200)
  assert.equal((await request(port, '/api/moved')).status, 302)
  assert.equal((await seen(`/api/top//${host}/`)).url, `//${host}/`)
  assert.notEqual(
    (await seen('/api', { headers: { host } })).headers.host,
    host,
  )
  assert.equal(await exchange(t, port, head(`CONNECT ${host}`)), '')
  assert.equal(connections, 0)
})

test('hop-by-hop and forged headers stop at the proxy', async (t) => {
  const { port } = await start(
    t,
    (req, res) => {
      res.setHeader('Connection', 'X-Inner').setHeader('X-Inner', '1')
      echo(req, res.setHeader('Set-Cookie', ['a=1', 'b=2']))
    },
    { headers: { 'X-Added': 'ours' } },
  )
  const dropped = `X-Hop TE Proxy-Authorization Forwarded X-Real-IP X-Added
    X-Forwarded-For X_Forwarded_For X-Forwarded-Port Upgrade`.split(/\s+/)
  const headers = Object.fromEntries(dropped.map((name) => [name, 'forged']))
  headers.Connection = 'X-HOP , x-added, X-Forwarded-For, upgrade'
  const res = await request(port, '/api', { headers })
  assert.doesNotMatch(res.text, /forged/)
  const got = JSON.parse(res.text).headers
  assert.equal(got['x-forwarded-for'], '127.0.0.1')
  assert.equal(got['x-added'], 'ours')
  assert.equal(res.headers['x-inner'], undefined)
  assert.deepEqual(res.headers['set-cookie'], ['a=1', 'b=2'])
})

test('a non-ASCII file name in a header keeps its bytes', async (t) => {
  const field = 'content-disposition: attachment; filename="é 日本.txt"'
  const { port } = await start(t, ({ socket, headers }) => {
    const got = `content-disposition: ${headers['content-disposition']}`
    const answer = `HTTP/1.1 200 OK\r\nContent-Length: 1\r\n${got}\r\n\r\nx`
    socket.end(answer, 'latin1')
  })
  const put = head('PUT /api', 'Content-Length: 1', field, 'Connection: close')
  assert.ok((await exchange(t, port, `${put}x`)).includes(field))
})

test('a body stays a body, whatever the method', async (t) => {
  const { seen } = await start(t, echo)
  const body = head('GET /inner')
  for (const method of ['GET', 'DELETE', 'POST']) {
    for (const headers of [
      { 'Transfer-Encoding': 'CHUNKED' },
      { 'Content-Length': body.length, Connection: 'Content-Length' },
    ]) {
      assert.equal((await seen('/api', { method, headers, body })).body, body)
    }
  }
})

test('bodies stream both ways at once, byte for byte', async (t) => {
  const { port } = await start(t, (req, res) => req.pipe(res))
  const socket = await openSocket(t, port, head('POST /api', CHUNKED))
  socket.write('4\r\nping\r\n')
  let received = ''
  for await (const chunk of socket) {
    received += chunk
    if (received.includes('ping')) break
  }
  assert.match(received, /^HTTP\/1.1 200.*ping/s)
  const body = randomBytes(4_000_000)
  const res = await request(port, '/api', { method: 'PUT', body })
  assert.ok(res.body.equals(body))
})

test('a head is passed on before any body', async (t) => {
  const { port } = await start(t, (_, res) => res.flushHeaders())
  assert.equal((await open(port, '/api')).destroy().statusCode, 200)
})

test('HEAD, 204 and 304 come back without a body', async (t) => {
  const { port } = await start(t, (req, res) => {
    res.writeHead(Number(req.headers.want), { etag: '"a"' }).end()
  })
  for (const [method, want] of [
    ['HEAD', 200],
    ['GET', 204],
    ['GET', 304],
  ]) {
    const res = await request(port, '/api', { method, headers: { want } })
    assert.deepEqual(
      [res.status, res.headers.etag, res.text],
      [want, '"a"', ''],
    )
  }
})

test('an oversized chunked body gets 413 and is cut upstream', async (t) => {
  const { port, upstream } = await start(t, undefined, { maxBodyBytes: 9 })
  const arrival = once(upstream, 'request')
  const socket = await openSocket(t, port, head('PUT /api', CHUNKED))
  socket.write('1\r\nx\r\n')
  const cut = assert.rejects(text((await arrival)[0]))
  socket.write(`ffffff\r\n${'x'.repeat(8_000_000)}`)
  assert.match(await firstBytes(socket), /^HTTP\/1.1 413/)
  await cut
})

test("an upstream's early answer reaches a client mid-upload", async (t) => {
  const { port } = await start(t, (_, res) => res.writeHead(413).end('Ours'))
  const socket = await openSocket(t, port, head('PUT /api', CHUNKED))
  socket.write('1\r\nx\r\n')
  assert.match(await firstBytes(socket), /^HTTP\/1.1 413/)
  socket.pause().write(`0\r\n\r\n${head('GET /none', 'Connection: close')}`)
  assert.match(await text(socket), /HTTP\/1.1 404/)
})

test('an upstream that is down gives 502', async (t) => {
  const { port, upstream } = await start(t)
  upstream.close()
  assert.equal((await request(port, '/api')).status, 502)
  const answer = await exchange(t, port, head('GET /api', ...WEBSOCKET))
  assert.match(answer, /^HTTP\/1.1 502/)
})

test('an upstream that breaks the protocol gives 502', async (t) => {
  const answers = [
    'not HTTP',
    'HTTP/1.1 099 Low\r\n\r\n',
    'HTTP/1.1 101 Unasked\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n',
    'HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n',
  ]
  const { port } = await start(t, (req) => req.socket.end(answers.pop()))
  while (answers.length > 0) {
    assert.equal((await request(port, '/api')).status, 502)
  }
})

test('silence is 504 from the upstream and 408 from the client', async (t) => {
  const { port } = await start(t, (req, res) => req.url === '/' && res.end(), {
    timeoutMs: 50,
  })
  assert.equal((await request(port, '/api')).status, 504)
  const answer = await exchange(t, port, head('GET /api', ...WEBSOCKET))
  assert.match(answer, /^HTTP\/1.1 504/)
  // Leaves a connection ready, so that a slow connect cannot be the cause.
  await request(port, '/api/top')
  const socket = await openSocket(t, port, `${head('PUT /api', CHUNKED)}1\r\nx`)
  assert.match(await firstBytes(socket), /^HTTP\/1.1 408/)
})

test('a response that is cut or stalls never looks whole', async (t) => {
  for (const fault of ['destroy', 'resetAndDestroy', 'stall']) {
    const route = fault === 'stall' ? { timeoutMs: 1000 } : {}
    const { port, upstream } = await start(t, (_, res) => res.write('a'), route)
    const [[req], res] = await Promise.all([
      once(upstream, 'request'),
      open(port, '/api'),
    ])
    req.socket[fault]?.()
    await assert.rejects(buffer(res), { code: 'ECONNRESET' })
  }
})

test('a client that holds the answer back has its own limit', async (t) => {
  const body = Buffer.alloc(32_000_000)
  const download = (_req, res) => res.end(body)
  const patient = await start(t, download, { timeoutMs: 500 })
  const strict = await start(t, download, { stallMs: 700 })
  const slow = await open(patient.port, '/api')
  // The second download is the clock: it is dropped after the first's 500 ms.
  const [[req], stalled] = await Promise.all([
    once(strict.server, 'request'),
    open(strict.port, '/api'),
  ])
  await closed(req.socket)
  await assert.rejects(buffer(stalled), { code: 'ECONNRESET' })
  assert.equal((await buffer(slow)).length, body.length)
})

test('a client that leaves closes the upstream connection', async (t) => {
  const { port, upstream } = await start(t)
  for (const [bytes, answered] of [
    [head('GET /api')],
    [head('GET /api'), true],
    [`${head('PUT /api', CHUNKED)}1\r\nx`],
    [head('GET /api', ...WEBSOCKET)],
  ]) {
    const arrival = once(upstream, 'request')
    const socket = await openSocket(t, port, bytes)
    const [req, res] = await arrival
    if (answered) await Promise.all([res.write('a'), once(socket, 'data')])
    socket.destroy()
    await closed(req.socket)
    assert.equal(res.writableFinished, false)
  }
})

test('a WebSocket carries messages, and either side can end it', async (t) => {
  const { port, upstream } = await start(t)
  const sockets = new WebSocketServer({ server: upstream })
  sockets.on('connection', (peer) => peer.send('Welcome'))
  for (const leaver of [0, 1]) {
    const client = new WebSocket(`ws://127.0.0.1:${port}/api/chat`, 'chat')
    const [[peer, req], [greeting]] = await Promise.all([
      once(sockets, 'connection'),
      once(client, 'message'),
    ])
    assert.deepEqual([req.url, `${greeting}`], ['/v1/chat', 'Welcome'])
    const message = randomBytes(1_000_000)
    client.send(message)
    assert.ok(message.equals((await once(peer, 'message'))[0]))
    const ends = [client, peer]
    ends[leaver].terminate()
    await Promise.all(ends.map(closed))
  }
})

test('a client that leaves as the 101 arrives gets no tunnel', async (t) => {
  const { port, server, upstream } = await start(t)
  const sockets = new WebSocketServer({ server: upstream })
  server.prependListener('upgrade', (_req, client) => {
    // Its socket is destroyed, but has not yet emitted 'close'.
    const leave = ({ request }) =>
      request.prependListener('upgrade', () => client.destroy())
    subscribe('http.client.request.start', leave)
    t.after(() => unsubscribe('http.client.request.start', leave))
  })
  const client = new WebSocket(`ws://127.0.0.1:${port}/api/chat`)
  const failed = once(client, 'error')
  const [peer] = await once(sockets, 'connection')
  assert.equal(await closed(peer), 1006)
  assert.equal((await failed)[0].code, 'ECONNRESET')
})

test('a refused upgrade is passed on, and opens no tunnel', async (t) => {
  const urls = []
  const body = 'x'.repeat(4_000_000)
  const { port } = await start(t, (req, res) => {
    urls.push(req.url)
    res.writeHead(401, { 'Content-Length': body.length }).end(body)
  })
  const bytes = head('GET /api', ...WEBSOCKET) + head('GET /behind')
  const answer = await exchange(t, port, bytes)
  assert.match(answer, /^HTTP\/1.1 401/)
  assert.ok(answer.endsWith(`\r\n${body}`))
  assert.deepEqual(urls, ['/v1'])
})

test('an upgrade behind an unanswered request is dropped', async (t) => {
  const { port } = await start(t)
  const bytes = head('GET /api') + head('GET /api', ...WEBSOCKET)
  assert.equal(await exchange(t, port, bytes), '')
})

test('a mistake in a route throws at once', () => {
  const build = (prefix, upstream) => () => reverseProxy([{ prefix, upstream }])
  assert.throws(build('/', 'https://127.0.0.1'), /Not an http: URL/)
  assert.throws(build('api', 'http://127.0.0.1'), /start with a slash/)
})
