import assert from 'node:assert/strict'
import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { inspect } from 'node:util'
import { request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { withLog, withToken } from './middleware.ts'
import { withRetry } from './retry.ts'

const send = withRetry(fetch, { backoffMs: 1 })
const status = (code, headers) => (res) => res.writeHead(code, headers).end()
const hangUp = (res) => res.destroy()

/** Gives these replies in turn, then 200, and records what it was sent. */
async function upstream(t, ...replies) {
  const seen = []
  const { url } = await serve(t, async (req, res) => {
    seen.push({ req, res, body: await text(req), at: performance.now() })
    const reply = replies.shift() ?? status(200)
    reply(res)
  })
  return { url: new URL(url), seen }
}

test('only temporary failures are retried', async (t) => {
  for (const code of [429, 502, 503, 504, 400, 404, 500]) {
    const { url } = await upstream(t, status(code))
    const expected = [400, 404, 500].includes(code) ? code : 200
    assert.equal((await send(url)).status, expected)
  }
})

test('the last failure is the one that you get', async (t) => {
  const last = (res) => res.writeHead(503).end('Sorry')
  const { url } = await upstream(t, hangUp, status(502), last)
  assert.equal(await (await send(url)).text(), 'Sorry')
  const dead = await upstream(t, hangUp, hangUp, hangUp)
  await assert.rejects(send(dead.url), /fetch failed/)
})

test('a PUT is repeated whole; a POST, PATCH or stream is not', async (t) => {
  for (const [init, bodies] of [
    [{ method: 'put', body: 'a' }, ['a', 'a']],
    [{ method: 'POST', body: 'a' }, ['a']],
    [{ method: 'PATCH', body: 'a' }, ['a']],
    [{ method: 'PUT', body: new Blob(['a']).stream(), duplex: 'half' }, ['a']],
  ]) {
    const { url, seen } = await upstream(t, status(503))
    await send(url, init)
    const sent = seen.map(({ body }) => body)
    assert.deepEqual(sent, bodies)
  }
})

test('Retry-After is waited for, refused or ignored', async (t) => {
  for (const [value, expected, pauseMs = 0] of [
    ['1', 200, 990],
    ['6', 503],
    ['5.5', 503],
    ['9'.repeat(400), 503],
    [new Date(Date.now() + 3_600_000).toUTCString(), 503],
    [new Date(0).toUTCString(), 200],
    ['soon', 200],
  ]) {
    const reply = status(503, { 'Retry-After': value })
    const { url, seen } = await upstream(t, reply)
    assert.equal((await send(url)).status, expected, value)
    assert.ok(seen.at(-1).at - seen[0].at >= pauseMs)
  }
})

test('a failed body is let go, and an abort ends the pause', async (t) => {
  const caller = new AbortController()
  const reason = new Error('The client left')
  const { url, seen } = await upstream(t, async (res) => {
    res.writeHead(503, { 'Retry-After': 3600 }).write('never ends')
    await once(res, 'close')
    caller.abort(reason)
  })
  const patient = withRetry(fetch, { maxPauseMs: 3_600_000 })
  await assert.rejects(patient(url, { signal: caller.signal }), reason)
  assert.equal(seen.length, 1)
})

test('the token goes to its own origin and nowhere else', async (t) => {
  const other = await upstream(t)
  const api = await upstream(t, status(302, { Location: other.url.href }))
  const lines = []
  const signed = withToken(fetch, { origin: api.url.href, token: 'secret' })
  const client = withRetry(withLog(signed, { log: (line) => lines.push(line) }))
  const headers = new Headers({ Accept: 'text/plain' })

  await client(new URL('/a?key=secret', api.url), { headers })
  await assert.rejects(client(other.url), /Will not call/)
  assert.equal(api.seen[0].req.headers.authorization, 'Bearer secret')
  assert.equal(api.seen[0].req.headers.accept, 'text/plain')
  assert.equal(headers.has('Authorization'), false)
  assert.equal(other.seen.length, 0)
  assert.deepEqual(lines, ['GET /a 302', 'GET / failed'])
})

test('the log goes to the output that is given', async (t) => {
  const output = new PassThrough()
  await withLog(fetch, { output })((await upstream(t)).url)
  assert.equal(String(output.read()), 'GET / 200\n')
})

test('an error does not quote a token or a password', async (t) => {
  const { url, seen } = await upstream(t)
  const call = async (token, to = url) =>
    withToken(fetch, { origin: url.href, token })(to)
  const withLogin = new URL(`http://ann:hunter2@${url.host}`)
  for (const [cause, ...args] of [
    [/line break/, 'hunter\n2'],
    [/out of the URL/, 'a', withLogin],
  ]) {
    const error = await call(...args).catch((error) => error)
    assert.match(error.message, cause)
    assert.doesNotMatch(inspect(error), /hunter/)
  }
  await call('from-a-file\r\n')
  assert.equal(seen[0].req.headers.authorization, 'Bearer from-a-file')
})

test('the server takes HEAD and a query, and names its methods', async (t) => {
  const { port } = await startServer(t, new URL('./server.ts', import.meta.url))
  for (const [method, path, status, allow] of [
    ['HEAD', '/closed', 200],
    ['GET', '/closed?a=b', 200],
    ['GET', '/payments', 405, 'POST'],
    ['POST', '/closed', 405, 'GET, HEAD'],
    ['GET', '/nowhere', 404],
  ]) {
    const res = await request(port, path, { method })
    assert.deepEqual([res.status, res.headers.allow], [status, allow])
  }
})
