import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { frameworks, hosts } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { scratchFolder } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { reverseProxy } from '../reverse-proxy/proxy.ts'
import { Router } from '../routing/router.ts'
import { Buckets } from './buckets.ts'
import { byAddress } from './client-address.ts'
import { rateLimit } from './rate-limit.ts'

test('of many requests at once, only the burst is handled', async (t) => {
  let handled = 0
  const next = (_req, res) => res.end(String(++handled))
  const { port } = await serve(t, rateLimit(next, { burst: 5, now: () => 0 }))
  const answers = await Promise.all(
    Array.from({ length: 30 }, () => request(port)),
  )
  assert.equal(handled, 5)
  assert.equal(answers.filter(({ status }) => status === 429).length, 25)
})

test('Retry-After rounds up, and refusals cost nothing', async (t) => {
  let time = 0
  const options = { burst: 1, refillMs: 2500, now: () => time }
  const next = (_req, res) => res.end()
  const { port } = await serve(t, rateLimit(next, options))
  for (const [at, ...expected] of [
    [0, 200, undefined],
    [0, 429, '3'],
    [1000, 429, '2'],
    [2499, 429, '1'],
    [2500, 200, undefined],
    [1e9, 200, undefined],
    [1e9, 429, '3'],
  ]) {
    time = at
    const { status, headers } = await request(port)
    assert.deepEqual([status, headers['retry-after']], expected)
  }
})

test('no stretch of time gets more than its burst and refill', () => {
  const gaps = fc.array(fc.nat(300), { size: 'medium' })
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), gaps, (burst, gaps) => {
      let time = 0
      const buckets = new Buckets({ burst, refillMs: 128, now: () => time })
      const allowed = []
      for (const gap of gaps) {
        time += gap
        const wait = buckets.take('a')
        time += wait
        if (wait > 0) assert.equal(buckets.take('a'), 0)
        allowed.push(time)
        for (const [index, since] of allowed.entries()) {
          assert.ok(allowed.length - index <= burst + (time - since) / 128)
        }
      }
    }),
  )
})

test('a full cache forgets the quiet client, not the refused one', () => {
  const buckets = new Buckets({ burst: 1, maxClients: 3, now: () => 0 })
  buckets.take('quiet')
  buckets.take('noisy')
  for (let n = 0; n < 100; n++) {
    buckets.take(`passer-by ${n}`)
    assert.equal(buckets.take('noisy'), 1000)
  }
  assert.equal(buckets.take('quiet'), 0)
})

test('a client has one name, however its address is written', async (t) => {
  const key = byAddress(['loopback', '10.0.0.0/8'])
  const { port } = await serve(t, (req, res) => res.end(key(req)))
  for (const [header, name] of [
    ['', '127.0.0.1'],
    ['192.0.2.1, 203.0.113.9, 10.1.2.3', '203.0.113.9'],
    ['10.1.2.3, 203.0.113.9', '203.0.113.9'],
    [['192.0.2.1', '203.0.113.9'], '203.0.113.9'],
    ['203.0.113.9:4711, 10.1.2.3:4712', '203.0.113.9'],
    ['203.0.113.9:4711', '203.0.113.9'],
    ['::ffff:203.0.113.9', '203.0.113.9'],
    ['::FFFF:cb00:7109', '203.0.113.9'],
    ['2001:DB8:0000:1:a:b:c:d', '2001:db8:0:1::/64'],
    ['[2001:db8:0:1::2]:4711', '2001:db8:0:1::/64'],
    ['2001:db8::1', '2001:db8:0:0::/64'],
    ['2001::1:2:3:4:5', '2001:0:0:1::/64'],
    ['fe80::1%eth0', 'fe80:0:0:0::/64'],
    ['::', '0:0:0:0::/64'],
    ['192.0.2.1, nonsense', 'unknown'],
    ['x'.repeat(8000), 'unknown'],
  ]) {
    const headers = { 'X-Forwarded-For': header }
    assert.equal((await request(port, '/', { headers })).text, name)
  }
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), fc.ipV6()), async (header) => {
      const headers = { 'X-Forwarded-For': header }
      const { text } = await request(port, '/', { headers })
      assert.match(text, /^(unknown|[\d.]+|([\da-f]+:){4}:\/64)$/)
    }),
  )
})

test('the header counts only when a trusted proxy sent it', async (t) => {
  for (const key of [byAddress(), byAddress(['10.0.0.0/8'])]) {
    const { port } = await serve(t, (req, res) => res.end(key(req)))
    const headers = { 'X-Forwarded-For': '203.0.113.9, 10.1.2.3' }
    assert.equal((await request(port, '/', { headers })).text, '127.0.0.1')
  }
})

test('a client that has left has no address, and nothing throws', async (t) => {
  const { server, port } = await serve(t, () => {})
  const arrived = once(server, 'request')
  const bytes =
    'GET / HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.1\r\n\r\n'
  const socket = await openSocket(t, port, bytes)
  const [req, res] = await arrived
  socket.destroy()
  await once(res, 'close')
  assert.equal(byAddress(['loopback'])(req), 'unknown')
})

test('settings that would switch the limit off are refused', () => {
  for (const name of ['burst', 'refillMs', 'maxClients']) {
    for (const value of [0, -1, Number.NaN, Infinity]) {
      assert.throws(() => new Buckets({ [name]: value }))
    }
  }
  assert.throws(() => byAddress(['my-proxy']), /invalid IP address/)
})

const ONCE = { burst: 1, now: () => 0 }
const ok = (_req, res) => res.end()

for (const [name, host] of Object.entries(hosts)) {
  test(`each client has a bucket under ${name}`, async (t) => {
    const key = byAddress(['loopback'])
    const { request } = await host(t, rateLimit(ok, { ...ONCE, key }))
    const statuses = []
    for (const client of ['192.0.2.1', '192.0.2.1', '192.0.2.2']) {
      const headers = { 'x-forwarded-for': client }
      statuses.push((await request('/', { headers })).status)
    }
    assert.deepEqual(statuses, [200, 429, 200])
  })
}

test('trustedProxies is a list or a number', async (t) => {
  for (const trustedProxies of [['loopback'], 1]) {
    const { port } = await serve(t, rateLimit(ok, { ...ONCE, trustedProxies }))
    const statuses = []
    for (const hops of ['::1, 192.0.2.1', '::2, 192.0.2.1', '192.0.2.2']) {
      const headers = { 'x-forwarded-for': hops }
      statuses.push((await request(port, '/', { headers })).status)
    }
    assert.deepEqual(statuses, [200, 429, 200])
  }
})

test("a route keeps its parameters, and the app's error format", async (t) => {
  const router = new Router()
  const note = rateLimit((_req, res, { id }) => res.end(id), ONCE)
  router.on('GET', '/notes/:id', note)
  const { port } = await serve(t, handleErrors(router.handle))
  assert.equal((await request(port, '/notes/7')).text, '7')
  const { text, headers } = await request(port, '/notes/7')
  assert.deepEqual(
    [JSON.parse(text).status, headers['retry-after']],
    [429, '1'],
  )
})

for (const [name, make] of Object.entries(frameworks)) {
  test(`it limits ${name}`, async (t) => {
    const app = await make(() => ({ body: 'OK' }))
    const { port } = await serve(t, rateLimit(app, ONCE))
    assert.equal((await request(port)).text, 'OK')
    assert.equal((await request(port)).status, 429)
  })
}

test('a client still sending gets its 429', needs('python3'), async (t) => {
  const { port, url } = await serve(t, rateLimit(ok, ONCE))
  await request(port)
  assert.equal((await urllib(t, url)).status, 429)
})

async function serveOnUnixSocket(t, listener) {
  const socketPath = join(scratchFolder(t), 'app.sock')
  const server = createServer(listener).listen(socketPath)
  t.after(() => server.close())
  await once(server, 'listening')
  return socketPath
}

const onLinux = {
  skip: process.platform !== 'linux' && 'Needs all of 127.0.0.0/8',
}

test('behind a real proxy', onLinux, async (t) => {
  const page = readFileSync(new URL('./index.mdx', import.meta.url), 'utf8')
  const [, setting] = page.match(/```nginx\n(.*?)```/s)
  const limited = (trusted = ['127.0.0.1']) =>
    rateLimit(ok, { ...ONCE, key: byAddress(trusted) })

  /** One client asks twice and another once, each with a forged address. */
  async function statuses({ port }) {
    const all = []
    for (const localAddress of ['127.0.0.2', '127.0.0.2', '127.0.0.3']) {
      const headers = { 'X-Forwarded-For': `192.0.2.${all.length}` }
      all.push((await request(port, '/', { localAddress, headers })).status)
    }
    return all
  }

  await t.test("nginx needs the page's setting", needsNginx, async (t) => {
    const { url } = await serve(t, limited())
    assert.deepEqual(await statuses(await startNginx(t, url)), [200, 200, 200])
    const nginx = await startNginx(t, url, setting)
    assert.deepEqual(await statuses(nginx), [200, 429, 200])
  })

  await t.test('a Unix socket counts as loopback', needsNginx, async (t) => {
    for (const [trusted, expected] of [
      [['127.0.0.1'], [200, 429, 200]],
      [['10.0.0.0/8'], [200, 429, 429]],
    ]) {
      const path = await serveOnUnixSocket(t, limited(trusted))
      const nginx = await startNginx(t, `http://unix:${path}`, setting)
      assert.deepEqual(await statuses(nginx), expected)
    }
  })

  await t.test('reverseProxy needs no setting', async (t) => {
    const { url: upstream } = await serve(t, limited())
    const proxy = await serve(t, reverseProxy([{ prefix: '/', upstream }]))
    assert.deepEqual(await statuses(proxy), [200, 429, 200])
  })
})
