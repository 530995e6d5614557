import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { hosts } from '#testing/hosts'
import { open, openSocket, request, serve } from '#testing/http'
import { curl, needs } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { deadline } from '../timeouts/deadline.ts'
import { sendStream } from './send-stream.ts'

const headers = { 'Content-Type': 'text/csv' }
const get = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'

/** `outcome` is how the first call of sendStream ended. */
function streaming(source, options?) {
  const { promise, resolve } = Promise.withResolvers()
  const listener = (_req, res) =>
    sendStream(res, headers, source, options).then(
      () => resolve('resolved'),
      (error) => {
        resolve(error.message)
        if (!res.headersSent) res.writeHead(500).end()
      },
    )
  return { listener, outcome: promise }
}

function endless() {
  const state = { bytes: 0, closed: false }
  const chunk = Buffer.alloc(65_536)
  async function* source() {
    try {
      for (; ; state.bytes += chunk.length) yield chunk
    } finally {
      state.closed = true
    }
  }
  return { state, source }
}

for (const [name, host] of Object.entries(hosts)) {
  test(`text, bytes and nothing at all arrive, on ${name}`, async (t) => {
    const big = 'é'.repeat(500_000)
    for (const chunks of [[], ['', big, Buffer.from('b'), big]]) {
      const { request } = await host(t, streaming(() => chunks).listener)
      const answer = await request('/')
      assert.equal(answer.headers['content-type'], 'text/csv')
      assert.equal(answer.text, chunks.join(''))
    }
  })

  test(`HEAD closes the source after one chunk, on ${name}`, async (t) => {
    const { state, source } = endless()
    const { request } = await host(t, streaming(source).listener)
    assert.equal((await request('/', { method: 'HEAD' })).status, 200)
    assert.deepEqual(state, { bytes: 0, closed: true })
  })

  test(`an early failure leaves the headers off, on ${name}`, async (t) => {
    const { listener, outcome } = streaming(() => assert.fail('No'))
    const answer = await (await host(t, listener)).request('/')
    assert.equal(answer.status, 500)
    assert.equal(answer.headers['content-type'], undefined)
    assert.equal(await outcome, 'No')
  })

  test(`a late failure cuts the response, on ${name}`, async (t) => {
    const { listener, outcome } = streaming(function* () {
      yield 'x'.repeat(100_000)
      throw new Error('No')
    })
    await assert.rejects((await host(t, listener)).request('/'))
    assert.equal(await outcome, 'No')
  })
}

test('a stalled client holds the source back, and is dropped', async (t) => {
  const { state, source } = endless()
  const { listener, outcome } = streaming(source, { stallMs: 300 })
  const res = await open((await serve(t, listener)).port)
  assert.equal(await outcome, 'resolved')
  assert.ok(state.closed)
  // What the system's own buffers can take.
  assert.ok(state.bytes < 32_000_000, `${state.bytes} bytes were made`)
  await assert.rejects(text(res), { code: 'ECONNRESET' })
})

test('minutes without news of a slow client do not end it', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const size = 2 ** 26
  const { listener } = streaming(() => [Buffer.alloc(size)])
  const res = await open((await serve(t, listener)).port)
  let received = 0
  for await (const { length } of res) {
    received += length
    // Four minutes for each 8 MiB, and over half an hour for the one chunk.
    if (received % 2 ** 23 < length) t.mock.timers.tick(240_000)
  }
  assert.equal(received, size)
})

test('a client that leaves a full buffer closes the source', async (t) => {
  const { state, source } = endless()
  const { listener, outcome } = streaming(source)
  const res = await open((await serve(t, listener)).port)
  res.destroy()
  assert.equal(await outcome, 'resolved')
  assert.ok(state.closed)
})

test('a client that leaves before the first chunk aborts it', async (t) => {
  const started = Promise.withResolvers()
  const { listener, outcome } = streaming(async (signal) => {
    started.resolve(0)
    await once(signal, 'abort')
    throw signal.reason
  })
  const socket = await openSocket(t, (await serve(t, listener)).port, get)
  await started.promise
  socket.destroy()
  assert.equal(await outcome, 'resolved')
})

test('a reply that the source did not read is released', async (t) => {
  const closed = Promise.withResolvers()
  const upstream = await serve(t, (_req, res) => {
    res.on('close', closed.resolve).writeHead(429).write('Slow down')
  })
  const { listener } = streaming(async (signal) => {
    throw new Error(String((await fetch(upstream.url, { signal })).status))
  })
  assert.equal((await request((await serve(t, listener)).port)).status, 500)
  await closed.promise
})

test('a source that never waits lets other work run', async (t) => {
  const { listener } = streaming(function* () {
    let others = false
    setImmediate(() => {
      others = true
    })
    // Empty chunks never fill the buffer, like a very fast client.
    while (!others) yield ''
    yield 'Done'
  })
  assert.equal((await request((await serve(t, listener)).port)).text, 'Done')
})

test('a cut response fails over HTTP/1.0', needs('curl'), async (t) => {
  const { listener } = streaming(function* () {
    yield 'x'.repeat(100_000)
    throw new Error('No')
  })
  const { url } = await serve(t, listener)
  assert.equal((await curl(t, '-0', '-o', '/dev/null', url)).code, 56)
})

test('a deadline stops the source', async (t) => {
  const { listener, outcome } = streaming(async (signal) => {
    await once(signal, 'abort')
    throw signal.reason
  })
  const { port } = await serve(t, deadline(listener, { ms: 10 }))
  assert.equal((await request(port)).status, 503)
  assert.equal(await outcome, 'resolved')
})

test("a source's own abort is reported as a failure", async (t) => {
  const reported = Promise.withResolvers()
  const { reason } = AbortSignal.abort()
  function* source() {
    yield 'x'
    throw reason
  }
  const app = handleErrors((_req, res) => sendStream(res, headers, source), {
    report: reported.resolve,
  })
  await assert.rejects(request((await serve(t, app)).port))
  assert.equal(await reported.promise, reason)
})
