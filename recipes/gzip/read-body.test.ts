import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { test } from 'node:test'
import zlib from 'node:zlib'
import { openSocket, request, serve } from '#testing/http'
import { readBody } from './read-body.ts'

const MAX = 10_000
const NOISE = randomBytes(MAX)

async function echoServer(t) {
  const { server, port } = await serve(t, async (req, res) => {
    try {
      res.end(await readBody(req, { maxBytes: MAX }))
    } catch (error) {
      server.emit('refused', error)
      res.writeHead(error.status).end(error.message)
    }
  })
  const post = (coding, body, extra) => {
    const headers = { 'Content-Encoding': coding, ...extra }
    return request(port, '/', { method: 'POST', headers, body })
  }
  return { server, port, post }
}

for (const [name, coding, encode] of [
  ['gzip', 'gzip', zlib.gzipSync],
  ['x-gzip', 'X-GZip', zlib.gzipSync],
  ['wrapped deflate', 'deflate', zlib.deflateSync],
  ['raw deflate', 'deflate', zlib.deflateRawSync],
  ['brotli', 'br', zlib.brotliCompressSync],
  ['zstd', 'zstd', zlib.zstdCompressSync],
  ['two codings', 'deflate, gzip', (b) => zlib.gzipSync(zlib.deflateSync(b))],
]) {
  test(`${name}: decoded up to the limit, refused if damaged`, async (t) => {
    const { post } = await echoServer(t)
    const good = encode(NOISE)
    assert.deepEqual((await post(coding, good)).body, NOISE)
    for (const [body, status] of [
      [encode(Buffer.alloc(MAX + 1)), 413],
      [encode(Buffer.alloc(2_000_000)), 413],
      [good.subarray(0, -1), 400],
      [good.subarray(0, 100), 400],
      [Buffer.concat([good, Buffer.from('more')]), 400],
      ['not compressed', 400],
      ['', 400],
    ]) {
      assert.equal((await post(coding, body)).status, status, `${body.length}`)
    }
  })
}

test('joined gzip members and zstd frames are all read', async (t) => {
  const { post } = await echoServer(t)
  const encoders = { gzip: zlib.gzipSync, zstd: zlib.zstdCompressSync }
  for (const [coding, encode] of Object.entries(encoders)) {
    const body = Buffer.concat([encode('one '), encode('two')])
    assert.equal((await post(coding, body)).text, 'one two')
    const half = encode(Buffer.alloc(MAX / 2))
    const full = [half, half]
    assert.equal((await post(coding, Buffer.concat(full))).body.length, MAX)
    for (const extra of [encode('x'), half]) {
      const { status } = await post(coding, Buffer.concat([...full, extra]))
      assert.equal(status, 413)
    }
  }
})

test('plain bodies have the same limit, declared or chunked', async (t) => {
  const { post } = await echoServer(t)
  for (const extra of [{}, { 'Transfer-Encoding': 'chunked' }]) {
    assert.deepEqual((await post('identity', NOISE, extra)).body, NOISE)
    assert.equal((await post('', '', extra)).status, 200)
    for (const size of [MAX + 1, 8_000_000]) {
      const { status, text } = await post('', Buffer.alloc(size), extra)
      assert.deepEqual([status, text], [413, 'The limit is 10000 bytes'])
    }
  }
})

test('unknown codings, and too many, are 415', async (t) => {
  const { post } = await echoServer(t)
  for (const coding of ['compress', 'constructor', 'gzip, gzip, gzip']) {
    assert.equal((await post(coding, 'x')).status, 415)
  }
})

const head = (length) =>
  `POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${length}\r\n\r\n`

test('an upload that never finishes still gets its 413', async (t) => {
  const { port } = await echoServer(t)
  const socket = await openSocket(t, port, head(1e9))
  assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/)
})

test('a client that leaves mid-upload rejects with 400', async (t) => {
  const { server, port } = await echoServer(t)
  const arrived = once(server, 'request')
  const socket = await openSocket(t, port, `${head(100)}half`)
  await arrived
  socket.destroy()
  const [error] = await once(server, 'refused')
  assert.equal(error.status, 400)
})

test('a slow upload with Connection: close is not reset', async (t) => {
  const { port } = await echoServer(t)
  const rest = Buffer.alloc(20e6)
  const last = head(rest.length).replace('Host', 'Connection: close\r\nHost')
  const socket = await openSocket(t, port, last)
  socket.allowHalfOpen = true
  assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/)
  assert.deepEqual(await once(socket.end(rest), 'close'), [false])
})
