import assert from 'node:assert/strict'
import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { describe, test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { inspect } from 'node:util'
import express from 'express'
import { hosts } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { needsRedis, startRedis } from '#testing/redis'
import { Cache } from './cache.ts'
import { connect } from './connect.ts'
import { Prices } from './prices.ts'
import { createShop } from './shop.ts'

const entry = (name) => new URL(name, import.meta.url)
const put = (port, item, body) =>
  request(port, `/prices/${item}`, { method: 'PUT', body })

async function price(port, item = 'tea') {
  const { text, headers } = await request(port, `/prices/${item}`)
  return `${text.trim()}, ${headers['x-cache']}`
}

async function startShop(t, { persist, ...options } = {}) {
  let redis = null
  t.after(() => redis?.destroy()) // Before Redis goes, to keep the log quiet.
  const service = await startRedis(t, { persist })
  redis = await connect(service.url)
  const cache = new Cache(redis, { timeoutMs: 20_000, ...options })
  const prices = new Prices()
  const shop = createShop(prices, cache)
  return { service, redis, cache, prices, shop, ...(await serve(t, shop)) }
}

/** Starts a lookup, and resolves once its load is waiting for `finish`. */
async function slowLookup(cache, id) {
  const started = Promise.withResolvers()
  const loaded = Promise.withResolvers()
  const lookup = cache.get(id, () => {
    started.resolve()
    return loaded.promise
  })
  await started.promise
  return {
    finish(value) {
      loaded.resolve(value)
      return lookup
    },
  }
}

describe('redis-cache', needsRedis, () => {
  test('a miss gives what a hit gives, or is refused', async (t) => {
    const { cache } = await startShop(t)
    for (const [id, loaded, value] of [
      ['date', { at: new Date(0) }, { at: '1970-01-01T00:00:00.000Z' }],
      ['nothing', undefined, null],
    ]) {
      for (const source of ['miss', 'hit']) {
        assert.deepEqual(await cache.get(id, async () => loaded), {
          value,
          source,
        })
      }
    }
    const long = JSON.rawJSON('9007199254740993')
    for (const tags of [new Map([[1, 2]]), new Set([1]), Number.NaN, long]) {
      const lookup = cache.get('lossy', async () => ({ tags }))
      await assert.rejects(lookup, /JSON cannot hold the value at "tags"/)
    }
  })

  test('simultaneous requests cause one read', async (t) => {
    const { port, prices } = await startShop(t)
    const all = await Promise.all(Array.from({ length: 50 }, () => price(port)))
    for (const answer of all) assert.match(answer, /^3 coins/)
    assert.equal(prices.reads, 1)
  })

  test('copies and tickets expire', async (t) => {
    const { port, redis, cache } = await startShop(t, { ttlMs: 300 })
    await price(port)
    const slow = await slowLookup(cache, 'slow')
    while ((await redis.dbSize()) > 0) await setTimeout(20)
    await slow.finish('late')
    assert.equal(await price(port), '3 coins, miss')
  })

  test('any JSON value is cached, and a failed load is not', async (t) => {
    const { cache } = await startShop(t)
    const fail = () => Promise.reject(new Error('No database'))
    for (const value of [null, 0, '', false, 'ticket:x', { é: ['\r\n'] }]) {
      const id = JSON.stringify(value)
      await assert.rejects(cache.get(id, fail), /No database/)
      await cache.get(id, async () => value)
      assert.deepEqual(await cache.get(id, fail), { value, source: 'hit' })
    }
  })

  test('a load that a write overtook is not stored', async (t) => {
    const { cache, redis } = await startShop(t)
    for (const [id, writer] of [
      ['this server', cache],
      ['another server', new Cache(redis, { timeoutMs: 20_000 })],
    ]) {
      const old = await slowLookup(cache, id)
      await writer.invalidate(id)
      const fresh = await slowLookup(writer, id)
      await old.finish('old')
      await fresh.finish('new')
      assert.deepEqual(await cache.get(id), { value: 'new', source: 'hit' })
    }
  })

  test('serves through a stop and a restart of Redis', async (t) => {
    const service = await startRedis(t, { persist: true })
    await service.stop()
    const { port, printed } = await startServer(t, entry('server.ts'), {
      env: { REDIS_URL: service.url },
    })
    assert.equal(await price(port), '3 coins, bypass')
    await service.start()
    await printed(/Redis is back/)
    while ((await price(port)) !== '3 coins, hit');

    await service.stop()
    await printed(/Redis is back.*No Redis/s)
    assert.equal((await put(port, 'tea', '9')).status, 200)
    assert.equal(await price(port), '9 coins, bypass')
    await service.start()
    await printed(/Redis is back.*Redis is back/s)
    assert.equal(await price(port), '9 coins, miss')
  })

  test('a delayed delete arrives without a lookup to prompt it', async (t) => {
    t.mock.method(console, 'error', () => {})
    const { service, redis, cache } = await startShop(t, { persist: true })
    await cache.get('tea', async () => 3)
    await Promise.all([once(redis, 'error'), service.stop()])
    await cache.invalidate('tea')
    const back = new Promise((resolve) => redis.once('ready', resolve))
    await Promise.all([back, service.start()])
    while (await redis.exists('cache:tea')) await setTimeout(20)
    assert.equal((await cache.get('tea', async () => 9)).value, 9)
  })

  test('a copy that Redis refuses to delete is not served', async (t) => {
    t.mock.method(console, 'error', () => {})
    const { redis, cache } = await startShop(t)
    const lookUp = (value) => cache.get('tea', async () => value)
    await lookUp(3)
    await redis.configSet('min-replicas-to-write', '1')
    await cache.invalidate('tea')
    assert.deepEqual(await lookUp(9), { value: 9, source: 'bypass' })
    await redis.configSet('min-replicas-to-write', '0')
    assert.deepEqual(await lookUp(9), { value: 9, source: 'miss' })
  })

  test('only so many deletes wait, and the log says so once', async (t) => {
    const output = new PassThrough()
    const { service, redis, cache } = await startShop(t, { output })
    await Promise.all([once(redis, 'error'), service.stop()])
    for (let id = 0; id < 10_005; id++) await cache.invalidate(`${id}`)
    const lines = String(output.read())
    assert.equal(lines, 'Cache: 10000 deletes wait. More will be lost\n')
  })

  test('a load that never ends gives up its key', async (t) => {
    t.mock.method(console, 'error', () => {})
    const { port, cache, prices } = await startShop(t, { loadTimeoutMs: 20 })
    const never = t.mock.fn(() => new Promise(() => {}))
    await assert.rejects(cache.get('tea', never), /took over 20 ms/)
    assert.equal(never.mock.calls[0].arguments[0].aborted, true)
    prices.read = never
    const { status, headers } = await request(port, '/prices/tea')
    assert.deepEqual([status, headers['retry-after']], [503, '1'])
    prices.read = async () => 3
    assert.equal(await price(port), '3 coins, miss')
  })

  test('a bad URL does not put its password in the log', async () => {
    const error = await connect('redis://:hunter#2@127.0.0.1').catch((e) => e)
    assert.match(error.message, /Redis URL is invalid/)
    assert.doesNotMatch(inspect(error), /hunter/)
  })

  for (const [name, host] of Object.entries(hosts)) {
    test(`methods and bodies on ${name}`, async (t) => {
      const { request } = await host(t, (await startShop(t)).shop)
      const send = (method, body) => request('/prices/tea', { method, body })
      assert.equal((await send('PUT', '7\r\n')).status, 200)
      assert.equal((await send('GET')).text, '7 coins\n')
      assert.equal((await send('HEAD')).status, 200)
      assert.equal((await send('PUT', '7'.repeat(65))).status, 413)
      const { status, headers } = await send('POST')
      assert.deepEqual([status, headers.allow], [405, 'GET, HEAD, PUT'])
    })
  }

  test('a client still sending is answered', needs('python3'), async (t) => {
    const { url } = await startShop(t)
    const send = (path) => urllib(t, url + path, { method: 'PUT' })
    assert.equal((await send('/prices/tea')).status, 413)
    assert.equal((await send('/nowhere')).status, 404)
  })

  test('a body that is cut short or taken is not too large', async (t) => {
    const { server, port, shop } = await startShop(t)
    const arrived = once(server, 'request')
    const head = 'PUT /prices/tea HTTP/1.1\r\nHost: x\r\nContent-Length: 2'
    const socket = await openSocket(t, port, `${head}\r\n\r\n1`)
    const [, res] = await arrived
    socket.destroy()
    await once(res, 'close')
    assert.equal(await price(port), '3 coins, miss')
    assert.equal(res.statusCode, 400)

    const app = express().use(express.text({ type: () => true }), shop)
    const { status, text } = await put((await serve(t, app)).port, 'tea', '1')
    assert.equal(status, 500)
    assert.match(text, /already been read/)
  })

  test('reads around a Redis that hangs, and returns to it', async (t) => {
    const { port, service, redis } = await startShop(t, { timeoutMs: 200 })
    while ((await price(port)) !== '3 coins, hit');
    service.freeze()
    assert.equal(await price(port), '3 coins, bypass')
    assert.equal(await price(port, 'jam'), '4 coins, bypass')
    assert.equal((await put(port, 'tea', '9')).status, 200)
    service.thaw()
    await redis.ping()
    assert.equal(await redis.exists('cache:tea'), 0, 'the delete arrived')
    while ((await price(port)) !== '9 coins, hit');
    assert.equal(await redis.exists('cache:jam'), 0, 'jam was never sent')
  })

  test('the naive server ends when Redis does', async (t) => {
    const service = await startRedis(t)
    const { exited } = await startServer(t, entry('naive.ts'), {
      env: { REDIS_URL: service.url },
    })
    await service.stop()
    assert.deepEqual(await exited, [1, null])
  })

  test('bad input gets a 4xx', async (t) => {
    const { port, redis } = await startShop(t)
    for (const body of ['', '-1', '1.5', '1e3', 'ten']) {
      assert.equal((await put(port, 'tea', body)).status, 400)
    }
    assert.equal((await put(port, 'tea', '1'.repeat(65))).status, 413)
    assert.equal((await put(port, 'gold', '1')).status, 404)
    for (const item of ['%', 'x'.repeat(101)]) {
      assert.equal((await request(port, `/prices/${item}`)).status, 400)
      assert.equal((await put(port, item, '1')).status, 400)
    }
    assert.equal(await redis.dbSize(), 0)
  })
})
