import assert from 'node:assert/strict'
import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { openSocket, request, serve } from '#testing/http'
import { handleErrors } from './handle-errors.ts'
import { HttpError } from './http-error.ts'

/** Serves a handler behind handleErrors, and keeps what was reported. */
async function start(t, handler) {
  const reported = []
  const handled = []
  const app = handleErrors(handler, { report: (error) => reported.push(error) })
  const served = await serve(t, (req, res) => {
    res.setHeader('Vary', ['Origin']).setHeader('X-Outer', 'kept')
    handled.push(app(req, res))
  })
  return { ...served, reported, handled }
}

test('whatever else is thrown gives a 500 that tells nothing', async (t) => {
  const values = [
    null,
    undefined,
    'secret',
    Object.create(null),
    Object.assign(new Error('secret'), { status: 401 }),
    new DOMException('secret', 'AbortError'),
    new HttpError(400, 'secret', { extra: { id: 1n } }),
    new HttpError(400, 'secret', { headers: { A: 'secret', B: 'a\r\nb' } }),
  ]
  const { port, reported } = await start(t, (req) => {
    throw values[req.url.slice(1)]
  })
  for (const index of values.keys()) {
    const res = await request(port, `/${index}`)
    assert.equal(res.status, 500)
    assert.doesNotMatch(res.text + JSON.stringify(res.headers), /secret/)
  }
  assert.equal(reported.length, values.length)
})

test("outer headers and the error's stay, and the handler's go", async (t) => {
  const error = new HttpError(503, 'Fermé', {
    cause: new Error('secret'),
    headers: { 'Retry-After': '5' },
    extra: { status: 200 },
  })
  const { port, reported } = await start(t, async (_req, res) => {
    res.setHeader('Content-Encoding', 'gzip').setHeader('Date', 'never')
    res.appendHeader('Vary', 'Cookie').removeHeader('X-Outer')
    throw error
  })
  const { headers, text } = await request(port, '/')
  assert.equal(headers.vary, 'Origin')
  assert.equal(headers['x-outer'], 'kept')
  assert.equal(headers['retry-after'], '5')
  assert.equal(headers['content-encoding'], undefined)
  assert.deepEqual(JSON.parse(text), {
    title: 'Service Unavailable',
    status: 503,
    detail: 'Fermé',
  })
  assert.deepEqual(reported, [error])
})

test('a begun response is cut, and an ended one is left whole', async (t) => {
  const body = Buffer.alloc(2 ** 22)
  const { port, reported } = await start(t, (req, res) => {
    res[req.url.slice(1)](body)
    throw new HttpError(404, 'Too late')
  })
  await assert.rejects(request(port, '/write'), { code: 'ECONNRESET' })
  assert.equal((await request(port, '/end')).body.length, body.length)
  assert.equal(reported.length, 2)
})

test('a 4xx is not reported, and a late write is harmless', async (t) => {
  const { port, reported } = await start(t, (_req, res) => {
    queueMicrotask(() => res.write('late'))
    throw new HttpError(400, 'No')
  })
  assert.equal(JSON.parse((await request(port, '/')).text).detail, 'No')
  assert.deepEqual(reported, [])
})

test('a client that leaves is not a bug, but a later bug is', async (t) => {
  const bug = new Error('Bug')
  const handlers = {
    '/read': (req) => text(req),
    '/wait': (_req, res) => {
      const left = new AbortController()
      res.once('close', () => left.abort())
      return setTimeout(60_000, null, { signal: left.signal })
    },
    '/pipe': (_req, res) => pipeline(new PassThrough(), res),
    '/bug': (_req, res) => once(res, 'close').then(() => Promise.reject(bug)),
  }
  const { server, port, reported, handled } = await start(t, (req, res) =>
    handlers[req.url](req, res),
  )
  for (const path of Object.keys(handlers)) {
    const arrived = once(server, 'request')
    const head = `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n`
    const socket = await openSocket(t, port, head)
    await arrived
    socket.destroy()
  }
  await Promise.all(handled)
  assert.deepEqual(reported, [bug])
})

test('a source that dies in a pipeline is reported', async (t) => {
  const { port, reported, handled } = await start(t, (_req, res) => {
    const source = new PassThrough()
    source.write('half', () => source.destroy())
    return pipeline(source, res)
  })
  await assert.rejects(request(port, '/'), { code: 'ECONNRESET' })
  await Promise.all(handled)
  assert.equal(reported[0].code, 'ERR_STREAM_PREMATURE_CLOSE')
})

test('an HttpError needs an error status', () => {
  for (const status of [200, 600, 404.5, Number.NaN]) {
    assert.throws(() => new HttpError(status, 'No'), RangeError)
  }
})
