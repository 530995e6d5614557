import assert from 'node:assert/strict'
import { EventEmitter, once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import compression from 'compression'
import { createParser } from 'eventsource-parser'
import express from 'express'
import * as fc from 'fast-check'
import { open, openSocket, request, serve } from '#testing/http'
import { Channel } from './channel.ts'

const GET = 'GET / HTTP/1.1\r\nHost: x\r\n\r\n'

async function start(t, options) {
  const channel = new Channel(options)
  t.after(() => channel.close())
  const served = await serve(t, (req, res) => channel.subscribe(req, res))
  return { channel, ...served }
}

/** A client that reads with an independent parser. */
async function listen(port, lastId) {
  const headers = lastId ? { 'Last-Event-ID': lastId } : {}
  const res = await open(port, '/', { headers })
  const events = []
  const arrivals = new EventEmitter()
  const parser = createParser({
    onEvent: (event) => arrivals.emit('event', events.push(event)),
    onRetry: () => assert.fail('A retry field was added'),
    onError: assert.ifError,
  })
  res.setEncoding('utf8').on('data', (chunk) => parser.feed(chunk))
  async function take(count) {
    while (events.length < count) await once(arrivals, 'event')
    return events.splice(0)
  }
  return { res, take }
}

/** The id that a new client is given. */
async function currentId(port) {
  const res = await open(port)
  const [chunk] = await once(res, 'data')
  res.destroy()
  return /^id: (.+)\n\n$/.exec(chunk)[1]
}

const dataOf = (events) => events.map(({ data }) => data)

test('any text arrives as one event, with no added field', async (t) => {
  const { channel, port } = await start(t)
  const client = await listen(port)
  const [epoch] = (await currentId(port)).split(':')
  const unit = fc.oneof(
    fc.constantFrom('\n', '\r', ' ', ':', '\0', '\uFEFF', '\u2028', '$&'),
    fc.constantFrom('id: 1', 'event: x', 'retry: 1', 'data: '),
    fc.string({ unit: 'binary', maxLength: 3 }),
  )
  const anyText = fc.string({ unit })
  let count = 0
  const survives = fc.asyncProperty(anyText, anyText, async (data, name) => {
    const event = name.replace(/[\r\n]/g, '') || undefined
    channel.publish(data, { event })
    assert.deepEqual(await client.take(1), [
      { id: `${epoch}:${++count}`, event, data: data.replace(/\r\n?/g, '\n') },
    ])
  })
  await fc.assert(survives, { seed: 1, numRuns: 300, examples: [['', '']] })
})

test('a reconnect gets exactly what it missed, or a reset', async (t) => {
  const size = fc.nat(6)
  const resumes = fc.asyncProperty(size, size, size, async (history, a, b) => {
    const { channel, port } = await start(t, { history })
    for (let n = 0; n < a; n++) channel.publish('seen')
    const id = await currentId(port)
    const missed = Array.from({ length: b }, (_, n) => `missed ${n}`)
    for (const data of missed) channel.publish(data)
    const client = await listen(port, id)
    channel.publish('live')
    const expected = [...(b > history ? ['reset'] : missed), 'live']
    const events = await client.take(expected.length)
    assert.deepEqual(
      events.map((e) => e.event ?? e.data),
      expected,
    )
    assert.equal(events.at(-1).id, id.replace(/\d+$/, a + b + 1))
  })
  await fc.assert(resumes, { seed: 1, numRuns: 50 })
})

test('an id that this channel never gave out gets a reset', async (t) => {
  const { channel, port } = await start(t)
  channel.publish('one')
  const id = await currentId(port)
  const other = await currentId((await start(t)).port)
  const counts = ['', '2', '-1', '0.5', '00', 'NaN', '1e0']
  for (const bad of [other, 'x', ...counts.map((n) => id.slice(0, -1) + n)]) {
    const [event] = await (await listen(port, bad)).take(1)
    assert.deepEqual([event.event, event.id], ['reset', id])
  }
})

test('an event published during a reconnect arrives once', async (t) => {
  const { channel, port, server } = await start(t)
  const id = await currentId(port)
  server.prependListener('request', () => channel.publish('during'))
  const client = await listen(port, id)
  channel.publish('after')
  assert.deepEqual(dataOf(await client.take(2)), ['during', 'after'])
})

test('bad event names and options are refused', async (t) => {
  const { channel, port } = await start(t)
  for (const event of ['a\nid: 1', 'a\r']) {
    assert.throws(() => channel.publish('x', { event }), /line break/)
  }
  assert.match(await currentId(port), /:0$/)
  assert.throws(() => new Channel({ history: -1 }), /history/)
  assert.throws(() => new Channel({ heartbeatMs: 0 }), /heartbeatMs/)
  assert.throws(() => new Channel({ maxBufferedBytes: NaN }), /maxBuffered/)
})

test('a quiet stream gets heartbeats', async (t) => {
  const { port } = await start(t, { heartbeatMs: 5 })
  let received = ''
  for await (const chunk of await open(port)) {
    received += chunk
    if (received.endsWith(':\n\n:\n\n')) break
  }
  assert.match(received, /^id: \S+\n\n(:\n\n){2,}$/)
})

test('a stalled client is dropped and the others miss nothing', async (t) => {
  const { channel, port, server } = await start(t, { history: 0 })
  const healthy = await listen(port)
  const arrived = once(server, 'request')
  await openSocket(t, port, GET)
  const [, stalled] = await arrived
  const data = 'x'.repeat(2 ** 18)
  for (let n = 0; n < 400 && channel.size === 2; n++) {
    channel.publish(data)
    assert.deepEqual(dataOf(await healthy.take(1)), [data])
  }
  assert.deepEqual([channel.size, stalled.destroyed], [1, true])
})

test('one burst over the limit does not drop a reading client', async (t) => {
  const { channel, port } = await start(t, { maxBufferedBytes: 1024 })
  const client = await listen(port)
  for (let n = 0; n < 1000; n++) channel.publish('x'.repeat(100))
  assert.equal((await client.take(1000)).length, 1000)
  assert.equal(channel.size, 1)
})

test('a slow client has time for a large event or replay', async (t) => {
  const { channel, port } = await start(t)
  const large = 'x'.repeat(2 ** 24)
  const before = await currentId(port)
  const live = await listen(port)
  live.res.pause()
  channel.publish(large)
  const returning = await listen(port, before)
  returning.res.pause()
  channel.publish('next')
  await new Promise(setImmediate)
  for (const { res, take } of [live, returning]) {
    res.resume()
    const lengths = (await take(2)).map(({ data }) => data.length)
    assert.deepEqual(lengths, [large.length, 4])
  }
})

test('a client that leaves takes its queued requests with it', async (t) => {
  const { channel, port, server } = await start(t)
  const connected = once(server, 'connection')
  const socket = await openSocket(t, port, GET + GET)
  await once(socket, 'data')
  assert.equal(channel.size, 2)
  const [peer] = await connected
  socket.destroy()
  await new Promise((resolve) => peer.on('close', () => setImmediate(resolve)))
  assert.equal(channel.size, 0)
})

test('HEAD and a client that already left are not kept', async (t) => {
  const { channel, port } = await start(t)
  const { headers } = await request(port, '/', { method: 'HEAD' })
  assert.equal(headers['content-type'], 'text/event-stream')

  const late = await serve(t, () => {})
  const arrived = once(late.server, 'request')
  const socket = await openSocket(t, late.port, GET)
  const [req, res] = await arrived
  socket.destroy()
  await once(res, 'close')
  channel.subscribe(req, res)
  assert.equal(channel.size, 0)
})

test('a response ended elsewhere is not written to', async (t) => {
  const { channel, port, server } = await start(t)
  server.on('request', (_, res) => {
    res.end()
    channel.publish('late')
  })
  assert.doesNotMatch((await request(port)).text, /late/)
  assert.equal(channel.size, 0)
})

test('close delivers what is pending and lets browsers retry', async (t) => {
  const { channel, port } = await start(t)
  const res = await open(port)
  channel.publish('last')
  channel.close()
  channel.publish('too late')
  assert.match(await text(res), /data: last\n\n$/)
  const later = await request(port)
  assert.deepEqual([later.status, later.text, channel.size], [200, '', 0])
})

test('close does not wait for ever on a stalled client', async (t) => {
  const { channel, port, server } = await start(t, { heartbeatMs: 20 })
  const arrived = once(server, 'request')
  await openSocket(t, port, GET)
  const [req, res] = await arrived
  channel.publish('x'.repeat(2 ** 24))
  channel.close()
  await once(res, 'close')
  assert.ok(req.socket.destroyed)
})

test('events pass through Express and compression at once', async (t) => {
  const channel = new Channel()
  const app = express().use(compression({ threshold: 0 }))
  app.get('/', (req, res) => channel.subscribe(req, res))
  const { port } = await serve(t, app)
  const res = await open(port, '/', { headers: { 'Accept-Encoding': 'gzip' } })
  assert.equal(res.headers['content-encoding'], undefined)
  const client = await listen(port)
  channel.publish('hello')
  assert.deepEqual(dataOf(await client.take(1)), ['hello'])
})

test("a small event in the history does not keep Node's whole buffer pool alive", async (t) => {
  function nextPool() {
    const { buffer } = Buffer.allocUnsafe(1024)
    let next = buffer
    while (next === buffer) next = Buffer.allocUnsafe(1024).buffer
    return new WeakRef(next)
  }
  const channel = new Channel()
  t.after(() => channel.close())
  const pool = nextPool()
  channel.publish('Hi')
  nextPool()
  await new Promise(setImmediate)
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  assert.equal(pool.deref(), undefined)
})
