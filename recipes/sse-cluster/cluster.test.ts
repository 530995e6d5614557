import assert from 'node:assert/strict'
import { createHook } from 'node:async_hooks'
import { once } from 'node:events'
import { describe, test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { createParser } from 'eventsource-parser'
import express from 'express'
import { createClient } from 'redis'
import { hosts, serveHttp2 } from '#testing/hosts'
import { open, openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { needsRedis, startRedis } from '#testing/redis'
import { createApp } from './app.ts'
import { EventLog } from './event-log.ts'
import { subscribe } from './subscribe.ts'

const GET = 'GET /events HTTP/1.1\r\nHost: x\r\n\r\n'
const publish = (port, body) =>
  request(port, '/events', { method: 'POST', body })
const numbers = (length) => Array.from({ length }, (_, n) => String(n))

const startInstance = (t, { url }, env) =>
  startServer(t, new URL('./server.ts', import.meta.url), {
    env: { REDIS_URL: url, ...env },
  })

/** One instance in this process. `streams` has a promise for each client. */
async function startLog(t, options) {
  let close = () => {}
  t.after(() => close()) // Before Redis goes.
  const service = await startRedis(t)
  const redis = await createClient({ url: service.url }).connect()
  const log = new EventLog(redis, 'events', options)
  close = () => {
    log.close()
    redis.destroy()
  }
  const streams = []
  const app = createApp({
    publish: (data) => log.append({ data }),
    subscribe: (req, res) => streams.push(subscribe(log, req, res, options)),
  })
  return { service, redis, log, streams, app, ...(await serve(t, app)) }
}

/** Resolves once the client has a place to resume from. */
async function listen(port, lastId) {
  const headers = lastId ? { 'Last-Event-ID': lastId } : {}
  const res = await open(port, '/events', { headers })
  const closed = new Promise((resolve) => res.on('close', resolve))
  const client = { res, closed, lastId, seen: [], comments: 0 }
  const parser = createParser({
    onEvent({ id, event, data }) {
      client.lastId = id
      client.seen.push(event ? `(${event})` : data)
    },
    onComment: () => client.comments++,
  })
  res.on('error', () => {})
  res.setEncoding('utf8').on('data', (text) => {
    client.lastId ??= text.match(/^id: (.*)\n\n/m)?.[1]
    parser.feed(text)
  })
  client.until = async (condition) => {
    while (!condition()) await once(res, 'data')
    return client.seen
  }
  client.take = (count) => client.until(() => client.seen.length >= count)
  await client.until(() => client.lastId)
  return client
}

/** Appends until the connection behind `res` takes no more. */
async function fill(log, res) {
  const data = 'x'.repeat(256 * 1024)
  while (res.writableLength < 4 * data.length) {
    await log.append({ data: data.repeat(4) })
    await setTimeout(10)
  }
}

describe('sse-cluster', needsRedis, () => {
  test('a client of a killed instance resumes on the other', async (t) => {
    const redis = await startRedis(t)
    const [a, b] = await Promise.all([1, 2].map(() => startInstance(t, redis)))
    const all = numbers(400)
    const send = async (part) => {
      for (const n of part) assert.equal((await publish(b.port, n)).status, 204)
    }
    const before = await listen(a.port)
    const sending = send(all.slice(0, 250))
    await before.take(30)
    a.child.kill('SIGKILL')
    await Promise.all([before.closed, sending])

    // Events keep coming while the client catches up.
    const [after] = await Promise.all([
      listen(b.port, before.lastId),
      send(all.slice(250)),
    ])
    await after.until(() => after.seen.at(-1) === all.at(-1))
    assert.deepEqual([...before.seen, ...after.seen], all)
  })

  test('Redis stops, restarts and hangs', async (t) => {
    const redis = await startRedis(t, { persist: true })
    const { port, printed } = await startInstance(t, redis, {
      REDIS_TIMEOUT_MS: '1500',
    })
    const first = await listen(port)
    await publish(port, 'kept')
    await redis.stop()
    await first.closed
    await printed(/No Redis/)
    assert.equal((await publish(port, 'refused')).status, 503)
    const { status, text } = await request(port, '/events')
    assert.deepEqual([status, text], [200, 'id: none\n\n'])

    await redis.start()
    while ((await publish(port, 'back')).status !== 204) await setTimeout(50)
    const second = await listen(port, first.lastId)
    await publish(port, 'live')
    await second.until(() => second.seen.includes('live'))
    assert.deepEqual([...first.seen, ...second.seen], ['kept', 'back', 'live'])

    assert.deepEqual(await (await listen(port, 'none')).take(1), ['(reset)'])

    redis.freeze()
    const late = await publish(port, 'late')
    assert.deepEqual(
      [late.status, late.headers['retry-after']],
      [500, undefined],
    )
    redis.thaw()
    await second.until(() => second.seen.includes('late'))
  })

  test('an instance starts without Redis, and finds it later', async (t) => {
    const redis = await startRedis(t)
    await redis.stop()
    const { port, printed } = await startInstance(t, redis)
    assert.equal((await publish(port, 'refused')).status, 503)
    assert.equal((await request(port, '/events')).status, 200)
    await redis.start()
    await printed(/Redis is back/)
    const client = await listen(port)
    await publish(port, 'live')
    assert.deepEqual(await client.take(1), ['live'])
  })

  test('a new client gets all that follows its head', async (t) => {
    const { port, log, service, server } = await startLog(t)
    // While Redis is slow, the client has no place in the log.
    service.freeze()
    const appended = open(port, '/events').then(async (res) => {
      await log.append({ data: 'first' })
      return res
    })
    await once(server, 'request')
    await request(port, '/nowhere') // Time for a head to arrive.
    service.thaw()
    const res = await appended
    await log.append({ data: 'second' })
    let text = ''
    for await (const chunk of res) {
      text += chunk
      if (text.includes('second')) break
    }
    assert.match(text, /data: first/)
  })

  test('close ends every stream, and loses no event', async (t) => {
    const { port, log, redis, streams } = await startLog(t)
    const client = await listen(port)
    log.close()
    await Promise.all([client.closed, ...streams])
    assert.equal(client.res.complete, true)
    assert.equal((await request(port, '/events')).status, 200)
    assert.equal((await publish(port, 'late')).status, 204)
    const entries = await redis.xRange('events', '-', '+')
    assert.equal(entries.at(-1).message.data, 'late')
  })

  test('close resets a stalled HTTP/1.0 client', async (t) => {
    const { server, port, log, streams } = await startLog(t, { stallMs: 1e6 })
    const arrived = once(server, 'request')
    await openSocket(t, port, 'GET /events HTTP/1.0\r\n\r\n')
    const [{ socket }, res] = await arrived
    const reset = t.mock.method(socket, 'resetAndDestroy')
    await fill(log, res)
    log.close()
    await streams[0]
    assert.equal(reset.mock.callCount(), 1)
  })

  test('a stalled HTTP/2 client is cut with an error', async (t) => {
    const { app, log } = await startLog(t, { stallMs: 50 })
    const stream = await (await serveHttp2(t, app)).open('/events')
    const failed = once(stream, 'error')
    await once(stream, 'readable')
    await log.append({ data: 'x'.repeat(2 ** 20) })
    assert.equal((await failed)[0].code, 'ERR_HTTP2_STREAM_ERROR')
  })

  test('a client that has caught up leaves no stall timer', async (t) => {
    const stallMs = 123_456
    const isWaiting = (timer) => timer._idleTimeout === stallMs
    // A hook, because no public list has the timers that are unref'd.
    const timers = []
    const hook = createHook({
      init: (_id, _type, _cause, made) => isWaiting(made) && timers.push(made),
    }).enable()
    t.after(() => hook.disable())
    const { port, log } = await startLog(t, { stallMs })
    const client = await listen(port)
    await log.append({ data: 'x'.repeat(2 ** 20) })
    await client.take(1)
    await log.append({ data: 'small' })
    await client.take(2)
    assert.deepEqual(timers.map(isWaiting), [false])
  })

  test('a stream that other code has ended is left alone', async (t) => {
    const options = { heartbeatMs: 1, stallMs: 200 }
    const { server, port, log, streams } = await startLog(t, options)
    const arrived = once(server, 'request')
    await openSocket(t, port, GET)
    const [, res] = await arrived
    const errors = []
    res.on('error', (error) => errors.push(error))
    res.end(Buffer.alloc(2 ** 25))
    await log.append({ data: 'unsent' })
    await streams[0]
    assert.deepEqual(errors, [])
  })

  for (const [name, host] of Object.entries(hosts)) {
    test(`methods and streams on ${name}`, async (t) => {
      const { app, log, redis } = await startLog(t)
      const { request } = await host(t, app)
      const send = (method, body) => request('/events', { method, body })
      const id = await log.append({ data: 'seen' })
      assert.equal((await send('POST', 'missed')).status, 204)
      assert.equal((await send('POST', 'x'.repeat(4097))).status, 413)
      assert.equal((await send('HEAD')).status, 200)
      assert.equal((await send('PUT')).headers.allow, 'GET, HEAD, POST')
      const stream = request('/events', { headers: { 'Last-Event-ID': id } })
      while (!/xrange/.test(await redis.info('commandstats')));
      log.close()
      assert.match((await stream).text, /^id: \S+\ndata: missed\n\n$/)
    })
  }

  test('events pass a default nginx as they come', needsNginx, async (t) => {
    const { port } = await startNginx(t, (await startLog(t)).url)
    const client = await listen(port)
    await publish(port, 'live')
    assert.deepEqual(await client.take(1), ['live'])
  })

  test('a client still sending is answered', needs('python3'), async (t) => {
    const { url } = await startLog(t)
    assert.equal((await urllib(t, `${url}/events`)).status, 413)
    assert.equal((await urllib(t, `${url}/nowhere`)).status, 404)
  })

  test('a body that Express has read is not too large', async (t) => {
    const { app } = await startLog(t)
    const outer = express().use(express.text({ type: () => true }), app)
    const { status, text } = await publish((await serve(t, outer)).port, 'a')
    assert.equal(status, 500)
    assert.match(text, /already been read/)
  })

  test('many clients see one order, and share their reads', async (t) => {
    const { port, log, redis } = await startLog(t)
    const clients = await Promise.all(numbers(50).map(() => listen(port)))
    await redis.configResetStat()
    for (const [index, data] of numbers(20).entries()) {
      await log.append({ data })
      await Promise.all(clients.map((client) => client.take(index + 1)))
    }
    for (const { seen } of clients) assert.deepEqual(seen, numbers(20))
    const [, reads] = (await redis.info('commandstats')).match(
      /xrange:\D+(\d+)/,
    )
    assert.ok(reads < 150, `${reads} reads for 1,000 deliveries`)
  })

  test('a gap of any kind gives a reset, then live events', async (t) => {
    const { port, log, redis } = await startLog(t, { history: 2 })
    const ids = []
    for (const data of numbers(4)) ids.push(await log.append({ data }))
    assert.ok((await redis.pTTL('events')) > 0)
    assert.deepEqual(await (await listen(port, ids[1])).take(2), ['2', '3'])

    const strange = [
      '-',
      '$',
      '1',
      `${'9'.repeat(15)}-0`,
      `${'9'.repeat(30)}-0`,
    ]
    const clients = await Promise.all(
      [ids[0], ...strange].map((id) => listen(port, id)),
    )
    await Promise.all(clients.map((client) => client.take(1)))
    await log.append({ data: 'live' })
    for (const client of clients) {
      assert.deepEqual(await client.take(2), ['(reset)', 'live'])
    }

    await redis.del('events')
    await setTimeout(2) // Ids come from the clock, so let it move on.
    await log.append({ data: 'after the loss' })
    assert.equal((await clients[0].take(3))[2], '(reset)')
  })

  test('text stays data, and bad requests get a 4xx', async (t) => {
    const { port } = await startLog(t, { heartbeatMs: 20 })
    const client = await listen(port)
    assert.equal((await publish(port, 'x'.repeat(4097))).status, 413)
    assert.equal((await publish(port, Buffer.from([0xff]))).status, 400)
    for (const text of ['a\revent: x\r\n\nid: 1', '', ' é']) {
      await publish(port, text)
    }
    assert.deepEqual(await client.take(3), ['a\nevent: x\n\nid: 1', '', ' é'])
    await client.until(() => client.comments > 0)
    const head = await request(port, '/events', { method: 'HEAD' })
    assert.equal(head.headers['content-type'], 'text/event-stream')
  })

  test('clients that leave or stall are let go', async (t) => {
    const { server, port, log, streams } = await startLog(t, { stallMs: 50 })
    const leaver = await listen(port)
    leaver.res.destroy()
    await streams[0]

    // The second response waits behind the first, and never gets the socket.
    const twice = await openSocket(t, port, GET + GET)
    await once(twice, 'data')
    twice.destroy()
    assert.equal((await Promise.all(streams)).length, 3)

    const arrived = once(server, 'request')
    await openSocket(t, port, GET)
    const [, res] = await arrived
    const data = 'x'.repeat(256 * 1024)
    for (let n = 0; n < 400 && !res.destroyed; n++) await log.append({ data })
    await streams[3]
    assert.ok(res.destroyed)
  })
})
