// The pieces with each other, in each place where a reader may put them.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { PassThrough } from 'node:stream'
import { describe, test } from 'node:test'
import { gunzipSync, gzipSync } from 'node:zlib'
import express from 'express'
import { frameworks, hosts, serveHttp2 } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { curl } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { compress } from '../gzip/compress.ts'
import { readBody } from '../gzip/read-body.ts'
import { defaultHeaders } from '../headers/headers.ts'
import { accessLog } from '../logging/access-log.ts'
import { Router } from '../routing/router.ts'
import { Channel } from '../sse/channel.ts'
import { receiveMessage } from '../sse/message.ts'
import { mount } from '../subrouters/mount.ts'
import { deadline } from '../timeouts/deadline.ts'

const GZIP = { headers: { 'accept-encoding': 'gzip' } }
const LONG = { ms: 600_000 }
const PAGE = 'All work and no play. '.repeat(200)

/** The layers of server.ts around `inner`. Any warning fails the test. */
function layers(t, inner) {
  const warn = t.mock.method(process, 'emitWarning')
  t.after(() => assert.deepEqual(warn.mock.calls, []))
  const output = new PassThrough()
  const lines = createInterface(output)[Symbol.asyncIterator]()
  const listener = accessLog(compress(defaultHeaders(inner)), {
    format: 'json',
    output,
  })
  const logged = async () => JSON.parse((await lines.next()).value)
  return { listener, logged }
}

const catchers = {
  Router: (handler) => new Router().on('GET', '/', handler).handle,
  deadline: (handler) => deadline(handler, LONG),
  handleErrors: (handler) => handleErrors(handler),
}

for (const [place, host] of Object.entries(hosts)) {
  describe(`on ${place}`, () => {
    async function start(t, method, path, handler) {
      const router = new Router().on(method, path, handler)
      const { listener, logged } = layers(t, router.handle)
      return { logged, ...(await host(t, listener)) }
    }

    test('the log has the whole URL and the bytes sent', async (t) => {
      const { request, logged, prefix } = await start(t, 'GET', '/a', (_, r) =>
        r.writeHead(200, { 'Content-Type': 'text/plain' }).end(PAGE),
      )
      for (const options of [{}, GZIP, { method: 'HEAD' }]) {
        const { status, body, headers } = await request('/a', options)
        const { url, bytes } = await logged()
        assert.deepEqual(
          [status, url, bytes],
          [200, `${prefix}/a`, body.length],
        )
        assert.equal(headers['cache-control'], 'no-store')
        if (options === GZIP) assert.equal(String(gunzipSync(body)), PAGE)
      }
    })

    test('a stray slash is redirected within the mount', async (t) => {
      const users = new Router().on('GET', '/users/:id', () => {})
      const { request, prefix } = await host(
        t,
        mount(assert.fail, { '/api/v1': users.handle }),
      )
      const { status, headers } = await request('/api/v1/users/7/?a=b')
      assert.equal(status, 308)
      assert.equal(headers.location, `${prefix}/api/v1/users/7?a=b`)
    })

    test('a deadline answers and aborts, and a finish does not', async (t) => {
      const signals = []
      const route = (_req, res, signal, params) => {
        signals.push(signal)
        if (params.speed === 'fast') res.end()
      }
      const { request, logged } = await start(
        t,
        'GET',
        '/:speed',
        deadline(route, { ms: 50 }),
      )
      for (const [path, status] of [
        ['/fast', 200],
        ['/slow', 503],
      ]) {
        assert.equal((await request(path, GZIP)).status, status)
        assert.equal((await logged()).status, status)
      }
      assert.deepEqual(
        signals.map(({ reason }) => reason?.name),
        [undefined, 'TimeoutError'],
      )
    })

    test('a body is decoded, or refused', async (t) => {
      const echo = async (req, res) =>
        res.end(await readBody(req, { maxBytes: 100 }))
      const { request } = await start(t, 'POST', '/', deadline(echo, LONG))
      const headers = { 'content-encoding': 'gzip' }
      const post = (body) => request('/', { method: 'POST', body, headers })
      assert.equal((await post(gzipSync('Zoë'))).text, 'Zoë')
      assert.equal((await post(Buffer.alloc(500_000))).status, 413)
    })

    test('an event arrives, and close ends the stream', async (t) => {
      const channel = new Channel()
      const { request } = await start(t, 'GET', '/', (req, res) => {
        channel.subscribe(req, res)
        channel.publish('Hello')
        channel.close()
      })
      assert.match((await request('/', GZIP)).text, /\ndata: Hello\n\n$/)
    })

    for (const [name, catcher] of Object.entries(catchers)) {
      test(`${name} keeps a failed handler's headers off the 500`, async (t) => {
        t.mock.method(console, 'error', () => {})
        const inner = catcher((_req, res) => {
          res.appendHeader('Set-Cookie', 'paid=yes')
          res.setHeader('Cache-Control', 'public, max-age=600')
          throw new Error('No database')
        })
        const { listener } = layers(t, (req, res) => {
          res.setHeader('Set-Cookie', ['lang=en'])
          return inner(req, res)
        })
        const { status, headers } = await (await host(t, listener)).request('/')
        assert.deepEqual(
          [status, headers['set-cookie'], headers['cache-control']],
          [500, ['lang=en'], 'no-store'],
        )
      })
    }
  })
}

for (const [name, catcher] of Object.entries(catchers)) {
  for (const [flag, code] of [
    ['--http1.0', 56],
    ['--http1.1', 18],
    ['--http2-prior-knowledge', 92],
  ]) {
    test(`what ${name} cuts fails under curl ${flag}`, async (t) => {
      t.mock.method(console, 'error', () => {})
      const { listener } = layers(
        t,
        catcher(async (_req, res) => {
          await new Promise((sent) => res.write(PAGE, sent))
          throw new Error('No database')
        }),
      )
      const start = code === 92 ? serveHttp2 : serve
      const { url } = await start(t, listener)
      assert.equal((await curl(t, flag, url)).code, code)
    })
  }
}

for (const [name, framework] of Object.entries(frameworks)) {
  test(`the layers go in front of ${name}`, async (t) => {
    const app = await framework(async (path) => {
      if (path === '/slow') await new Promise(() => {})
      const headers = { 'Content-Type': 'text/plain', Vary: 'Cookie' }
      if (path === '/public') headers['Cache-Control'] = 'max-age=60'
      return { headers, body: PAGE }
    })
    const { listener, logged } = layers(t, (req, res) =>
      deadline(app, req.url === '/slow' ? { ms: 20 } : LONG)(req, res),
    )
    const { port } = await serve(t, listener)
    for (const [path, caching] of [
      ['/', 'no-store'],
      ['/public', 'max-age=60'],
    ]) {
      const { headers, body } = await request(port, path, GZIP)
      assert.equal(String(gunzipSync(body)), PAGE)
      assert.equal(headers.vary, 'Cookie, Accept-Encoding')
      assert.equal(headers['cache-control'], caching)
      assert.equal((await logged()).bytes, body.length)
    }
    assert.equal((await request(port, '/slow', GZIP)).status, 503)
  })
}

test('a deadline goes round layers that go round Express', async (t) => {
  const app = express().get('/', (_req, res) => res.send('Home'))
  const { port } = await serve(t, deadline(compress(app), LONG))
  assert.equal((await request(port, '/')).text, 'Home')
  assert.equal((await request(port, '/nothing')).status, 404)
})

test('an HTTP/2 client that leaves aborts the work and is logged', async (t) => {
  const started = Promise.withResolvers()
  const { listener, logged } = layers(
    t,
    deadline((_req, _res, signal) => started.resolve(signal), LONG),
  )
  const { session } = await serveHttp2(t, listener)
  const stream = session.request({ ':path': '/' }).on('error', () => {})
  const aborted = once(await started.promise, 'abort')
  stream.destroy()
  await aborted
  assert.equal((await logged()).status, 499)
})

test('half an HTTP/2 upload is never taken for all of it', async (t) => {
  const reading = Promise.withResolvers()
  const { session } = await serveHttp2(t, (req) => {
    const body = readBody(req)
    req.once('readable', () => reading.resolve({ body }))
  })
  const stream = session.request({ ':path': '/', ':method': 'POST' })
  stream.on('error', () => {}).write('Half')
  const { body } = await reading.promise
  stream.destroy(new Error('Gone'))
  await assert.rejects(body, { status: 400 })
})

for (const [name, read] of Object.entries({
  "gzip's readBody": readBody,
  receiveMessage: (req, res) => receiveMessage(req, res, assert.fail),
})) {
  test(`${name} after express.json() says what is wrong`, async (t) => {
    const app = express()
      .use(express.json())
      .use(async (req, res) => read(req, res))
      .use((error, _req, res, _next) => res.status(500).end(error.message))
    const { port } = await serve(t, app)
    const headers = { 'Content-Type': 'application/json' }
    const res = await request(port, '/', {
      method: 'POST',
      headers,
      body: '{}',
    })
    assert.equal(res.status, 500)
    assert.match(res.text, /already been read/)
  })
}
