import assert from 'node:assert/strict'
import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import express from 'express'
import { hosts, serveHttp2 } from '#testing/hosts'
import { exchange, open, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { startProcess } from '#testing/process'
import { curl, needs, urllib } from '#testing/programs'
import { cors } from '../cors/cors.ts'
import { handleErrors } from '../errors/handle-errors.ts'
import { compress } from '../gzip/compress.ts'
import { deadline } from '../timeouts/deadline.ts'
import { publicLocation } from './location.ts'
import { reverseProxy } from './proxy.ts'

const PYTHON = needs('python3')

async function echo(req, res) {
  const { url, headers } = req
  const body = await text(req).catch(() => 'cut')
  res.end(JSON.stringify({ url, headers, body }))
}

async function start(
  t,
  listener,
  { host = hosts['node:http'], options, ...route } = {},
) {
  const { server: upstream, url } = await serve(t, listener)
  const routes = [{ prefix: '/api', upstream: `${url}/v1`, ...route }]
  return { ...(await host(t, reverseProxy(routes, options))), upstream }
}

function half(_req, res) {
  res.setHeader('Cache-Control', 'max-age=60')
  res.write('half', () => res.socket.destroy())
}

test('half a body fails over HTTP/1.0 and HTTP/2', async (t) => {
  const { url } = await start(t, half)
  assert.equal((await curl(t, '-0', `${url}/api`)).code, 56)
  const http2 = await start(t, half, { host: serveHttp2 })
  await assert.rejects(http2.request('/api'), /INTERNAL_ERROR/)
})

test('nginx does not cache half a body', needsNginx, async (t) => {
  const answers = [half, (_req, res) => res.end('whole')]
  const { url } = await start(t, (req, res) => answers.shift()(req, res))
  const nginx = await startNginx(t, url, 'proxy_cache pages;')
  assert.notEqual((await curl(t, '-f', `${nginx.url}/api`)).code, 0)
  assert.equal((await request(nginx.port, '/api')).text, 'whole')
})

test('a body with no length is whole unless it ends in a reset', async (t) => {
  const { port, upstream } = await start(t, ({ socket }) => {
    socket.write('HTTP/1.0 200 OK\r\n\r\nbody')
  })
  async function endWith(ending) {
    const [[req], res] = await Promise.all([
      once(upstream, 'request'),
      open(port, '/api'),
    ])
    await once(res, 'readable')
    req.socket[ending]()
    return text(res)
  }
  assert.equal(await endWith('end'), 'body')
  await assert.rejects(endWith('resetAndDestroy'), { code: 'ECONNRESET' })
})

// It answers, then closes with the body unread, which resets the connection.
const REFUSER = `
from http.server import *
class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.send_response(401)
        if self.path == '/sized': self.send_header('Content-Length', 6)
        self.end_headers()
        self.wfile.write(b'Log in')
server = HTTPServer(('127.0.0.1', 0), Handler)
print('port', server.server_port, flush=True)
server.serve_forever()`

test('an upstream that refuses and hangs up is heard', PYTHON, async (t) => {
  const python = startProcess(t, 'python3', ['-c', REFUSER])
  const [, port] = await python.printed(/port (\d+)\n/)
  const upstream = `http://127.0.0.1:${port}`
  const { url } = await serve(t, reverseProxy([{ prefix: '/', upstream }]))
  // The refusal races the proxy's next write, so try several times.
  for (const path of Array(4).fill(['/sized', '/unsized']).flat()) {
    const { status, text } = await urllib(t, url + path)
    assert.equal(status, 401)
    if (path === '/sized') assert.match(text, /^Log in$/)
  }
})

test('a client still sending gets every refusal', PYTHON, async (t) => {
  const refuse = (_req, res) => res.writeHead(401).end()
  const allow = (req) => req.url !== '/api/private'
  const { url } = await start(t, refuse, { allow })
  assert.equal((await urllib(t, `${url}/api`)).status, 401)
  assert.equal((await urllib(t, `${url}/api/private`)).status, 403)
  assert.equal((await urllib(t, `${url}/other`)).status, 404)
  assert.equal((await urllib(t, `${url}/api`, { bytes: 11e6 })).status, 413)
})

test('an HTTP/2 upload can finish after an early answer', async (t) => {
  const refuse = (_req, res) => res.writeHead(401).end()
  const { open } = await start(t, refuse, { host: serveHttp2 })
  const stream = await open('/api', { method: 'PUT', body: Buffer.alloc(4e6) })
  await once(stream.resume(), 'close')
  assert.deepEqual([stream.status, stream.rstCode], [401, 0])
})

test('103 goes to HTTP/2, to 1.1 on request, and never to 1.0', async (t) => {
  const link = '</a.css>; rel=preload, </b,c.js>; rel=preload; title="a b"'
  const hinting = (_req, res) => {
    res.writeInformation(103, { link })
    res.end('page')
  }
  const { port } = await start(t, hinting, { dropHints: false })
  const ask = (version) =>
    exchange(
      t,
      port,
      `GET /api HTTP/${version}\r\nHost: a\r\nConnection: close\r\n\r\n`,
    )
  const [hint, head] = (await ask('1.1')).split('\r\n\r\n')
  assert.equal(hint, `HTTP/1.1 103 Early Hints\r\nlink: ${link}`)
  assert.match(head, /^HTTP\/1.1 200/)
  assert.match(await ask('1.0'), /^HTTP\/1.1 200/)

  const { session } = await start(t, hinting, { host: serveHttp2 })
  const [early] = await once(session.request({ ':path': '/api' }), 'headers')
  assert.deepEqual([early[':status'], early.link], [103, link])
})

test('a 103 does not upset an nginx on HTTP/1.1', needsNginx, async (t) => {
  const hinting = (_req, res) => {
    res.writeEarlyHints({ link: '</a.css>; rel=preload' })
    res.end('page')
  }
  const { url } = await start(t, hinting)
  const nginx = await startNginx(t, url, 'proxy_http_version 1.1;')
  const { output } = await curl(t, '-i', `${nginx.url}/api`)
  assert.match(output, /^HTTP\/1.1 200.*page$/s)
})

test('Max-Forwards counts down for OPTIONS and TRACE', async (t) => {
  const { request } = await start(t, (req, res) =>
    res.end(`Upstream got ${req.headers['max-forwards']}`),
  )
  for (const [method, hops, status, answer] of [
    ['OPTIONS', '0', 200, /at the proxy/],
    ['TRACE', '0', 501, /The proxy/],
    ['OPTIONS', '1', 200, /got 0$/],
    ['TRACE', '10', 200, /got 9$/],
    ['OPTIONS', 'many', 200, /got many$/],
    ['GET', '0', 200, /got 0$/],
  ]) {
    const headers = { 'max-forwards': hops }
    const res = await request('/api', { method, headers })
    assert.equal(res.status, status)
    assert.match(res.text, answer)
  }
})

test('only a safe request is sent again, and only once', async (t) => {
  t.mock.method(console, 'error', () => {})
  const used = new WeakSet()
  let arrivals = 0
  // Closes each connection just as a second request arrives on it.
  const { request } = await start(t, ({ socket, url }, res) => {
    arrivals++
    if (used.has(socket) || url === '/v1/never') return socket.destroy()
    used.add(socket)
    res.end()
  })
  const withBody = { body: 'a', headers: { 'content-length': 1 } }
  for (const [path, options, ...expected] of [
    ['/api', {}, 200, 2],
    ['/api', { method: 'HEAD' }, 200, 2],
    ['/api', { method: 'POST' }, 502, 1],
    ['/api', withBody, 502, 1],
    ['/api/never', {}, 502, 2],
  ]) {
    await request('/api')
    arrivals = 0
    const { status } = await request(path, options)
    assert.deepEqual([status, arrivals], expected)
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`requests are forwarded under ${name}`, async (t) => {
    const { request, port } = await start(t, echo, { host })
    const res = await request('/api/a?b', { method: 'PUT', body: 'Hi' })
    const { url, headers, body } = JSON.parse(res.text)
    assert.deepEqual([url, body], ['/v1/a?b', 'Hi'])
    assert.equal(headers['x-forwarded-host'], `127.0.0.1:${port}`)
    assert.equal((await request('/api', { method: 'HEAD' })).status, 200)
    assert.equal((await request('/other')).status, 404)
  })

  test(`a redirect leads back to the proxy under ${name}`, async (t) => {
    const moved = ({ headers }, res) =>
      res.writeHead(304, { location: `http://${headers.host}/v1/a?b` }).end()
    const { request, prefix } = await start(t, moved, { host })
    assert.equal((await request('/api')).headers.location, `${prefix}/api/a?b`)
    const kept = await start(t, moved, { host, keepLocation: true })
    assert.match((await kept.request('/api')).headers.location, /^http.*v1/)
  })
}

test('only a Location inside the upstream is rewritten', () => {
  const origin = 'http://up:81'
  for (const [base, prefix, location, expected = location] of [
    ['/v1', '/api', '/v1/a?b#c', '/api/a?b#c'],
    ['/v1', '/api', '/v1?a', '/api?a'],
    ['/v1', '/api', '/v10/a'],
    ['/v1', '/api', `${origin}0/v1/a`],
    ['', '/api', origin, '/api'],
    ['', '/api', '/a', '/api/a'],
    ['', '/api', '/api/a'],
    ['', '/api', 'a/b'],
    ['', '/api', '?page=2'],
    ['', '/api', '//other.example/a'],
    ['', '/api', 'https://other.example/a'],
    ['/v1', '', '/v1', '/'],
    ['/v1', '', '/v1//other.example', '/other.example'],
    ['/v1', '', '/v1/\t\\other.example', '/other.example'],
  ]) {
    assert.equal(publicLocation(location, { origin, base, prefix }), expected)
  }
})

test('an HTTP/2 body is framed, and cut if its client leaves', async (t) => {
  const { session, upstream } = await start(t, () => {}, { host: serveHttp2 })
  async function upload() {
    const stream = session
      .request({ ':path': '/api', ':method': 'DELETE' }, { endStream: false })
      .on('error', () => {})
    stream.write('Hi')
    return [stream, (await once(upstream, 'request'))[0]]
  }
  const [whole, first] = await upload()
  whole.end()
  assert.equal(await text(first), 'Hi')
  const [left, second] = await upload()
  left.destroy(new Error('Left'))
  await assert.rejects(text(second), { code: 'ECONNRESET' })
})

test("a 502 has none of the upstream's headers", async (t) => {
  // HTTP/2 has no such status.
  const odd = (_req, res) => res.writeHead(600, { 'set-cookie': 'a=1' }).end()
  const { request } = await start(t, odd, { host: serveHttp2 })
  const { status, headers } = await request('/api')
  assert.deepEqual([status, headers['set-cookie']], [502, undefined])
})

test('a body that Express has read is a 500 that says so', async (t) => {
  const host = (t, proxy) => serve(t, express().use(express.json(), proxy))
  const { port } = await start(t, echo, { host })
  const headers = { 'content-type': 'application/json' }
  const post = (body) =>
    request(port, '/api', { method: 'POST', headers, body })
  const { status, text } = await post('{}')
  assert.equal(status, 500)
  assert.match(text, /already been read/)
  assert.equal((await post('')).status, 200)
})

test('it works inside cors and compress', async (t) => {
  const page = 'a'.repeat(1000)
  const varying = (_req, res) => res.setHeader('Vary', 'Accept').end(page)
  const host = (t, proxy) =>
    serve(t, cors(compress(proxy), { origins: ['https://app.example'] }))
  const res = await fetch(`${(await start(t, varying, { host })).url}/api`)
  assert.equal(res.headers.get('vary'), 'Accept, Accept-Encoding, Origin')
  assert.equal(await res.text(), page)
})

test('only a trusted proxy can name the client', async (t) => {
  const headers = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9' }
  for (const [trustedProxies, expected] of [
    [undefined, '127.0.0.1'],
    [1, '203.0.113.9'],
    [['loopback'], '203.0.113.9'],
    [['10.0.0.0/8'], '127.0.0.1'],
  ]) {
    const { request } = await start(t, echo, { options: { trustedProxies } })
    const seen = JSON.parse((await request('/api', { headers })).text)
    assert.equal(seen.headers['x-forwarded-for'], expected)
  }
})

test("a 502 has the app's format, and its id is in the log", async (t) => {
  const output = new PassThrough()
  const host = (t, proxy) =>
    serve(
      t,
      handleErrors((req, res) =>
        proxy(req, res.setHeader('X-Request-Id', 'a1')),
      ),
    )
  const hangUp = ({ socket }) => socket.destroy()
  const { port } = await start(t, hangUp, { host, options: { output } })
  const { status, instance } = JSON.parse((await request(port, '/api')).text)
  assert.deepEqual([status, instance], [502, 'a1'])
  assert.match(String(output.read()), /"requestId":"a1".*ECONNRESET/)
})

test('a deadline cancels the upstream, even mid-upload', PYTHON, async (t) => {
  const host = (t, proxy) => serve(t, deadline(proxy, { ms: 300 }))
  const { url, upstream } = await start(t, () => {}, {
    host,
    maxBodyBytes: 1e9,
  })
  const [[req], { status }] = await Promise.all([
    once(upstream, 'request'),
    urllib(t, `${url}/api`, { bytes: 64e6 }),
  ])
  assert.equal(status, 503)
  await assert.rejects(text(req), { code: 'ECONNRESET' })
})
