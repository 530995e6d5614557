import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync, gzipSync, zstdCompressSync } from 'node:zlib'
import { open, openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { compress } from '../gzip/compress.ts'
import { Router } from '../routing/router.ts'
import { deadline } from '../timeouts/deadline.ts'
import { readSettings } from './settings.ts'

const GZIP = { headers: { 'Accept-Encoding': 'gzip' } }
const LONG = '600000'

function start(t, env) {
  const entry = new URL('./server.ts', import.meta.url)
  return startServer(t, entry, { env: { HOST: '', ...env } })
}

/** Resolves once the server has begun on the request, with its socket. */
async function begin(t, port, line, length = 0) {
  const head = `${line} HTTP/1.1\r\nHost: a\r\nContent-Length: ${length}\r\n`
  const socket = await openSocket(
    t,
    port,
    `${head}Expect: 100-continue\r\n\r\n`,
  )
  await once(socket, 'readable')
  return socket
}

async function readUntil(stream, pattern) {
  let seen = ''
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    seen += chunk
    if (pattern.test(seen)) return seen
  }
  assert.fail(`Ended before ${pattern}: ${seen}`)
}

test('the layers work together', async (t) => {
  const { port, printed } = await start(t, {
    LOG_FORMAT: 'json',
    TRUSTED_PROXIES: '1',
    DEADLINE_MS: LONG,
    WORKERS: '1',
    MAX_QUEUE: '0',
  })
  const post = (body, headers) =>
    request(port, '/events', { method: 'POST', body, headers })

  await t.test('the log has the compressed size and the client', async () => {
    const headers = { ...GZIP.headers, 'X-Forwarded-For': '192.0.2.7' }
    const { body } = await request(port, '/books', { headers })
    assert.equal(JSON.parse(gunzipSync(body)).length, 200)
    const { bytes, address } = JSON.parse(await printed(/^.*\/books.*$/m))
    assert.deepEqual([bytes, address], [body.length, '192.0.2.7'])
  })

  await t.test('refusals keep their status and the safe headers', async () => {
    const bomb = gzipSync('a'.repeat(100_000))
    for (const [status, response] of [
      [413, await post('a'.repeat(4097))],
      [413, await post(bomb, { 'Content-Encoding': 'gzip' })],
      [415, await post('a', { 'Content-Encoding': 'lzma' })],
      [400, await post(Buffer.from('é', 'latin1'))],
      [400, await request(port, '/fibonacci/79')],
      [400, await request(port, '/fibonacci/1e1')],
      [400, await request(port, '/%')],
      [404, await request(port, '/nothing')],
      [405, await request(port, '/books', { method: 'PUT' })],
    ]) {
      assert.equal(response.status, status)
      assert.equal(response.headers['x-content-type-options'], 'nosniff')
    }
  })

  // Node 22 unpacks what there is of such a body, and reports no error.
  await t.test('a zstd body that is cut short is 400', async () => {
    const whole = zstdCompressSync('A message that will lose its end')
    const zstd = { 'Content-Encoding': 'zstd' }
    assert.equal((await post(whole, zstd)).status, 204)
    assert.equal((await post(whole.subarray(0, -4), zstd)).status, 400)
  })

  await t.test('a full pool is 503, until its client leaves', async (t) => {
    const hog = await begin(t, port, 'GET /fibonacci/78')
    const { status, headers } = await request(port, '/fibonacci/1')
    assert.deepEqual([status, headers['retry-after']], [503, '1'])
    assert.equal((await request(port, '/live')).status, 200)
    hog.destroy()
    await printed(/fibonacci\/78.*"status":499/)
    assert.equal((await request(port, '/fibonacci/10')).text, '{"result":55}\n')
  })
})

test('a stream outlives deadlines, and is never held back', async (t) => {
  const { port, printed, output } = await start(t, { DEADLINE_MS: '100' })
  const stream = await open(port, '/events', GZIP)
  assert.equal(stream.headers['content-encoding'], undefined)

  const late = await request(port, '/fibonacci/78', GZIP)
  assert.equal(late.status, 503)
  assert.equal(late.headers['x-content-type-options'], 'nosniff')
  assert.equal(JSON.parse(late.text).status, 503)
  await printed(new RegExp(`fibonacci/78 HTTP/1.1" 503 ${late.body.length}\n`))

  const upload = await begin(t, port, 'POST /events', 4)
  await readUntil(upload, /503/)
  upload.write('late')
  // Sent in one piece with its head, so that no deadline can come between.
  upload.write(
    'POST /events HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nhi',
  )
  assert.doesNotMatch(await readUntil(stream, /data: hi\n\n/), /late/)
  assert.doesNotMatch(output(), /error/i)
})

test('shutdown ends the channel, and drains the pool', async (t) => {
  const { port, child, exited, printed, output } = await start(t, {
    WORKERS: '1',
    DEADLINE_MS: LONG,
    SHUTDOWN_DELAY_MS: LONG,
    SHUTDOWN_GRACE_MS: LONG,
  })
  const stream = await open(port, '/events')
  // This holds the only worker, so the next job is sure to be waiting.
  const hog = await begin(t, port, 'GET /fibonacci/78')
  const queued = await begin(t, port, 'GET /fibonacci/20')
  assert.equal((await request(port, '/ready')).status, 200)

  child.kill('SIGTERM')
  await printed(/no longer ready/)
  assert.equal((await request(port, '/ready')).status, 503)
  assert.equal((await request(port, '/live')).status, 200)
  await request(port, '/events', { method: 'POST', body: 'last' })
  child.kill('SIGTERM')
  assert.match(await text(stream), /data: last\n\n$/)

  hog.destroy()
  assert.match(await text(queued), /Connection: close.*"result":6765/s)
  assert.deepEqual(await exited, [0, null])
  assert.match(output(), /fibonacci\/20 HTTP\/1.1" 200 16\nStopped\n$/)
})

test('a stream is unbuffered, and cut at its deadline', async (t) => {
  const rows = async (_req, res, signal) => {
    res.setHeader('Content-Type', 'text/event-stream')
    res.write('data: 1\n\n')
    await sleep(Number(LONG), null, { signal })
  }
  const router = new Router()
    .on('GET', '/long', deadline(rows, { ms: Number(LONG) }))
    .on('GET', '/short', deadline(rows, { ms: 10 }))
  const { port, url } = await serve(t, compress(router.handle))
  const { headers, body } = await fetch(`${url}/long`, GZIP)
  assert.equal(headers.get('content-encoding'), 'gzip')
  const { value } = await body.getReader().read()
  assert.equal(String(Buffer.from(value)), 'data: 1\n\n')
  await assert.rejects(request(port, '/short', GZIP), { code: 'ECONNRESET' })
})

test('settings have safe defaults, and wrong ones are named', () => {
  assert.equal(readSettings({}).HOST, '127.0.0.1')
  assert.deepEqual(readSettings({ HOST: '', PORT: '' }), readSettings({}))
  for (const HOST of ['0.0.0.0', '::']) {
    assert.equal(readSettings({ HOST }).HOST, HOST)
  }
  for (const [name, values] of Object.entries({
    HOST: ['my-laptop', ' '],
    PORT: ['65536', '-1', '0x50', '80.5', ' '],
    WORKERS: ['0'],
    DEADLINE_MS: ['0', '5s', '9'.repeat(400)],
  })) {
    for (const value of values) {
      const message = new RegExp(`^${name} must be [^\n]+$`)
      assert.throws(() => readSettings({ [name]: value }), { message })
    }
  }
})
