import assert from 'node:assert/strict'
import { EventEmitter, once } from 'node:events'
import { constants } from 'node:http2'
import { connect } from 'node:net'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { serveHttp2 } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { allOrNothing, settleAll } from './fan-out.ts'
import { Shop } from './shop.ts'
import { signalOf } from './signal.ts'

const signal = new AbortController().signal

/** A shop whose replies the test sends, once `arrived(n)` has them. */
async function heldShop(t) {
  const held = new Map()
  const events = new EventEmitter()
  const { url } = await serve(t, (req, res) => {
    held.set(req.url.split('/')[2], res)
    events.emit('held')
  })
  const shop = new Shop(url)
  async function arrived(count) {
    while (held.size < count) await once(events, 'held')
  }
  return { held, arrived, price: shop.price.bind(shop), shop }
}

test('results keep their order, and the limit holds', async (t) => {
  const { held, arrived, price, shop } = await heldShop(t)
  const all = allOrNothing([...'abc'], price, { signal, concurrency: 2 })
  await arrived(2)
  held.get('b').end('{"cents":2}')
  await arrived(3)
  held.get('c').end('{"cents":3}')
  held.get('a').end('{"cents":1}')
  assert.deepEqual(await all, [1, 2, 3])
  assert.equal(shop.calls, '0 open, at most 2 at once')
  assert.deepEqual(await allOrNothing([], price, { signal }), [])
})

test('a failure hangs up on the running and skips the waiting', async (t) => {
  const { held, arrived, price } = await heldShop(t)
  const all = allOrNothing([...'abc'], price, { signal, concurrency: 2 })
  await arrived(2)
  const hungUp = once(held.get('a'), 'close')
  held.get('b').writeHead(500).end()
  await assert.rejects(all, /\/prices\/b answered 500/)
  await hungUp
  assert.equal(held.size, 2)
})

test('an abort keeps what has arrived, even in mid-body', async (t) => {
  const { held, arrived, price } = await heldShop(t)
  const deadline = new AbortController()
  const options = { signal: deadline.signal, concurrency: 1 }
  const all = settleAll([...'abc'], price, options)
  await arrived(1)
  held.get('a').end('{"cents":1}')
  await arrived(2)
  held.get('b').write('{"cen', () => deadline.abort())
  const values = (await all).map(({ value }) => value)
  assert.deepEqual(values, [1, undefined, undefined])
  assert.equal(held.size, 2)
})

test('the shop refuses replies that it cannot trust', async (t) => {
  let reply: (res) => void
  let calls = 0
  const { url } = await serve(t, (_req, res) => {
    calls++
    reply(res)
  })
  const shop = new Shop(url)
  const bomb = gzipSync(' '.repeat(2 ** 20))
  const many = JSON.stringify({ items: Array(101).fill('a') })
  const cases = [
    [/302/, (res) => res.writeHead(302, { Location: `${url}/next` }).end()],
    [/too large/, (res) => res.write(' '.repeat(2 ** 17))],
    [/too large/, (res) => res.setHeader('Content-Encoding', 'gzip').end(bomb)],
    [
      /terminated|aborted/,
      (res) => res.write('{"items":[]}', () => res.socket.end()),
    ],
    [/JSON/, (res) => res.end('<html>')],
    [/pattern/, (res) => res.end('{"items":["../admin"]}')],
    [/100/, (res) => res.end(many)],
  ]
  for (const [error, send] of cases) {
    reply = send
    await assert.rejects(shop.items('1', signal), error)
  }
  await assert.rejects(shop.price('..', signal), /pattern/)
  assert.equal(calls, cases.length)
})

test('a price that would be rounded, alone or in a total, fails', async (t) => {
  const { url } = await serve(t, (req, res) =>
    res.end(`{"cents":${req.url.split('/')[2]}}`),
  )
  for (const cents of ['9007199254740993', '9007199254740991']) {
    await assert.rejects(new Shop(url).price(cents), /too_big/)
  }
})

test('a password in the origin stays out of the log', () => {
  assert.throws(() => new Shop('http://ann:hunter2@127.0.0.1'), {
    message: 'Take the user name and password out of the origin',
  })
})

test('an HTTP/2 client that leaves stops its calls', async (t) => {
  const { held, arrived, price } = await heldShop(t)
  const { session } = await serveHttp2(t, (req) =>
    settleAll(['a'], price, { signal: signalOf(req) }),
  )
  const stream = session.request({ ':path': '/' })
  await arrived(1)
  stream.close(constants.NGHTTP2_CANCEL)
  await once(held.get('a'), 'close')
  assert.equal(held.get('a').writableEnded, false)
})

test('a client that leaves after its body was read stops its calls', async (t) => {
  const { held, arrived, price } = await heldShop(t)
  const { port } = await serve(t, async (req) => {
    await req.toArray()
    await settleAll(['a'], price, { signal: signalOf(req) })
  })
  const socket = connect(port, '127.0.0.1')
  socket.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n{}')
  await arrived(1)
  socket.destroy()
  await once(held.get('a'), 'close')
  assert.equal(held.get('a').writableEnded, false)
})

test('the server checks requests, and lets go when one leaves', async (t) => {
  const { port } = await startServer(t, new URL('./server.ts', import.meta.url))
  for (const [status, path, method] of [
    [404, '/orders/99/total'],
    [404, '/orders/..%2F1/total'],
    [404, '//'],
    [405, '/orders/1/total', 'POST'],
    [405, '/calls', 'POST'],
    [200, '/orders/1/total', 'HEAD'],
    ...['0', '5001', '1.5', 'x', ''].map((wait) => [
      400,
      `/orders/1/total?wait=${wait}`,
    ]),
  ]) {
    assert.equal((await request(port, path, { method })).status, status, path)
  }
  const calls = async () => (await request(port, '/calls')).text
  const get = 'GET /orders/4/total HTTP/1.1\r\nHost: x\r\n\r\n'
  const socket = await openSocket(t, port, get)
  while ((await calls()) !== '1 open, at most 2 at once\n');
  socket.destroy()
  // A count of requests, not a time: the deadline is far more of them away.
  for (let tries = 0; !(await calls()).startsWith('0 open'); tries++) {
    assert.ok(tries < 50, 'the call outlived its client')
  }
})
