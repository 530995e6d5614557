import assert from 'node:assert/strict'
import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { connect as connectHttp2, createSecureServer } from 'node:http2'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { connect } from 'node:tls'
import { generate } from 'selfsigned'
import { hosts } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { scratchFolder, startServer } from '#testing/process'
import { curl, needs, urllib } from '#testing/programs'
import { closeWhenIdle } from './idle.ts'
import { redirectTo } from './redirect.ts'

const entry = new URL('./server.ts', import.meta.url)

async function start(t, { cwd, ...env } = {}) {
  const options = { cwd, env: { HTTP_PORT: '0', ...env } }
  const server = await startServer(t, entry, options)
  const [, plainPort] = await server.printed(/from port (\d+)/)
  const ca = readFileSync(env.TLS_CERT ?? join(server.cwd, 'localhost.pem'))
  async function handshake(options) {
    const address = { host: '127.0.0.1', port: server.port }
    const socket = connect({
      ...address,
      servername: 'localhost',
      ca,
      ...options,
    })
    t.after(() => socket.destroy())
    await once(socket, 'secureConnect')
    return socket.on('error', () => {}) // The server is killed at the end.
  }
  return { ...server, plainPort, ca, handshake }
}

test('one server', async (t) => {
  const { port, plainPort, url, ca, cwd, handshake } = await start(t)

  await t.test('an unknown signer, wrong name or old TLS fails', async () => {
    const old = { minVersion: 'TLSv1', maxVersion: 'TLSv1.1' }
    for (const [options, code] of [
      [{ ca: undefined }, /SELF_SIGNED/],
      [{ servername: 'other.test' }, /ALTNAME_INVALID/],
      [{ ...old, ciphers: 'DEFAULT@SECLEVEL=0' }, /ALERT_PROTOCOL_VERSION/],
    ]) {
      await assert.rejects(handshake(options), { code })
    }
  })

  await t.test('plain HTTP to the TLS port is cut off', async () => {
    await assert.rejects(request(port), { code: 'ECONNRESET' })
  })

  await t.test('a client without ALPN gets HTTP/1.1 and HSTS', async () => {
    const socket = await handshake()
    socket.write('GET / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n')
    assert.match(await text(socket), /max-age=300.*over HTTP\/1.1/s)
  })

  await t.test('bad HTTP/2 ends only its own connection', async (t) => {
    const socket = await handshake({ ALPNProtocols: ['h2'] })
    await once(socket.end('x'.repeat(100)).resume(), 'close')
    const session = connectHttp2(url, { ca })
    t.after(() => session.destroy())
    assert.equal(await text(session.request()), 'Hello over HTTP/2.0\n')
    assert.equal(session.remoteSettings.maxConcurrentStreams, 100)
  })

  await t.test('a redirect keeps its origin and has no HSTS', async () => {
    for (const path of ['//a.example/', '/\\a.example', '/@a', '/%0d%0aA:b']) {
      const { headers } = await request(plainPort, path, { method: 'HEAD' })
      assert.equal(headers.location, url + path)
      assert.equal(new URL(headers.location).origin, url)
      assert.equal(headers['strict-transport-security'], undefined)
    }
  })

  await t.test('other targets get 400, and other methods 403', async () => {
    for (const target of ['*', 'http://a.example/']) {
      assert.equal((await request(plainPort, target)).status, 400)
    }
    for (const method of ['POST', 'PUT', 'DELETE']) {
      assert.equal((await request(plainPort, '/', { method })).status, 403)
    }
  })

  await t.test('an upload gets its 403', needs('python3'), async (t) => {
    assert.equal((await urllib(t, `http://127.0.0.1:${plainPort}`)).status, 403)
  })

  await t.test('HEAD works, and an upload gets its 405', async (t) => {
    const upload = join(cwd, 'upload')
    writeFileSync(upload, Buffer.alloc(8_000_000))
    const show = [
      '-o',
      join(cwd, 'answer'),
      '-w',
      '%{http_code} %header{allow}',
    ]
    const common = [...show, '--cacert', join(cwd, 'localhost.pem'), url]
    for (const version of ['--http2', '--http1.1']) {
      const head = await curl(t, version, '-I', ...common)
      assert.deepEqual(head, { code: 0, output: '200 ' })
      const post = await curl(t, version, '--json', `@${upload}`, ...common)
      assert.deepEqual(post, { code: 0, output: '405 GET, HEAD' })
    }
  })

  await t.test('urllib gets its 405 over TLS', needs('python3'), async (t) => {
    process.env.SSL_CERT_FILE = join(cwd, 'localhost.pem')
    t.after(() => delete process.env.SSL_CERT_FILE)
    assert.equal((await urllib(t, url)).status, 405)
  })

  await t.test('the key is private, signs no others and is kept', async (t) => {
    if (process.platform !== 'win32') {
      assert.equal(statSync(join(cwd, 'localhost-key.pem')).mode & 0o77, 0)
    }
    assert.equal(new X509Certificate(ca).ca, false)
    assert.deepEqual((await start(t, { cwd })).ca, ca)
  })

  await t.test('a configured pair and origin are used', async (t) => {
    const other = await start(t, {
      TLS_KEY: join(cwd, 'localhost-key.pem'),
      TLS_CERT: join(cwd, 'localhost.pem'),
      ORIGIN: 'https://shop.test/',
    })
    assert.equal((await other.handshake()).authorized, true)
    const { headers } = await request(other.plainPort, '/a')
    assert.equal(headers.location, 'https://shop.test/a')
    await assert.rejects(start(t, { TLS_KEY: 'key.pem' }), /Set both/)
  })
})

test('an expired local certificate is replaced', async (t) => {
  const cwd = scratchFolder(t)
  const dates = { notBeforeDate: new Date(0), notAfterDate: new Date(1e12) }
  const old = await generate(undefined, { keyType: 'ec', ...dates })
  writeFileSync(join(cwd, 'localhost-key.pem'), old.private)
  writeFileSync(join(cwd, 'localhost.pem'), old.cert)
  const { handshake } = await start(t, { cwd })
  assert.equal((await handshake()).authorized, true)
})

test('silent clients are dropped, before or after the handshake', async (t) => {
  const { port, ca } = await start(t, { IDLE_MS: '500' })
  const tls = { host: '127.0.0.1', port, servername: 'localhost', ca }
  const sockets = [
    await openSocket(t, port),
    connect({ ...tls, ALPNProtocols: ['h2'] }),
    connect({ ...tls, ALPNProtocols: ['http/1.1'] }),
  ]
  const closed = sockets.map((socket) => {
    t.after(() => socket.destroy())
    socket.on('error', () => {}).resume()
    return new Promise((resolve) => socket.on('close', resolve))
  })
  await Promise.all(closed)
  assert.ok(sockets.every((socket) => socket.destroyed))
})

test('an idle HTTP/2 connection ends in error only if busy', async (t) => {
  const pair = await generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  })
  const server = createSecureServer(
    { key: pair.private, cert: pair.cert },
    (req, res) => (req.url === '/half' ? res.write('a') : res.end('a')),
  )
  closeWhenIdle(server, 1000, 1000)
  const { port } = await serve(t, server)
  const [busy, done] = ['/half', '/whole'].map((path) => {
    const session = connectHttp2(`https://localhost:${port}`, { ca: pair.cert })
    t.after(() => session.destroy())
    return Promise.allSettled([
      session.request({ ':path': path }).toArray(),
      once(session, 'close'),
    ])
  })
  const outcomes = (results) => results.map(({ status }) => status)
  assert.deepEqual(outcomes(await busy), ['rejected', 'rejected'])
  assert.deepEqual(outcomes(await done), ['fulfilled', 'fulfilled'])
})

test('an open response outlasts the idle limit', async (t) => {
  const pair = await generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  })
  const server = createSecureServer(
    { key: pair.private, cert: pair.cert, allowHTTP1: true },
    async (_req, res) => {
      res.write('slow ')
      // An idle connection is the clock: it closes when the limit has passed.
      await once(connect(tls).resume(), 'close')
      res.end('but whole')
    },
  )
  closeWhenIdle(server, 500)
  const { port } = await serve(t, server)
  const tls = {
    host: '127.0.0.1',
    port,
    servername: 'localhost',
    ca: pair.cert,
  }
  const session = connectHttp2(`https://localhost:${port}`, { ca: pair.cert })
  const socket = connect(tls)
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n')
  // Both connections then close by themselves, which is what ends the wait.
  const [overHttp2, overHttp1] = await Promise.all([
    text(session.request()),
    text(socket),
    once(session, 'close'),
  ])
  assert.equal(overHttp2, 'slow but whole')
  assert.match(overHttp1, /slow .*but whole/s)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`a redirect keeps the whole path under ${name}`, async (t) => {
    const { request, prefix } = await host(t, redirectTo('https://a.example'))
    const { headers } = await request('/b?c')
    assert.equal(headers.location, `https://a.example${prefix}/b?c`)
  })
}
