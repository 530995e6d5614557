import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { openSocket, request, serve } from '#testing/http'
import { deadline } from '../timeouts/deadline.ts'
import { callUpstream } from './call-upstream.ts'
import { handleErrors } from './handle-errors.ts'
import { HttpError } from './http-error.ts'

async function start(t, listener) {
  const reports = []
  const handled = []
  const app = handleErrors(listener, { report: (e) => reports.push(e) })
  const { port } = await serve(t, (req, res) => handled.push(app(req, res)))
  return { port, reports, handled }
}

test("an upstream's status stays out of ours, and is logged", async (t) => {
  for (const cause of [
    Object.assign(new Error('secret'), { status: 401 }),
    new HttpError(400, 'secret'),
  ]) {
    const { port, reports } = await start(t, (req) =>
      callUpstream(req, () => Promise.reject(cause)),
    )
    const { status, text } = await request(port)
    assert.equal(status, 502)
    assert.doesNotMatch(text, /secret/)
    assert.equal(reports[0].cause, cause)
  }
})

test('a time limit, a deadline and a leaver each end the call', async (t) => {
  const silent = await serve(t, () => {})
  const call = (ms) => (req) =>
    callUpstream(req, (signal) => fetch(silent.url, { signal }), { ms })

  const left = await start(t, call())
  const arrived = once(silent.server, 'request')
  const get = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'
  const socket = await openSocket(t, left.port, get)
  const [, held] = await arrived
  socket.destroy()
  await Promise.all([once(held, 'close'), ...left.handled])
  assert.deepEqual(left.reports, [])

  assert.equal((await request((await start(t, call(10))).port)).status, 504)

  const late = await start(t, deadline(call(), { ms: 10 }))
  assert.equal((await request(late.port)).status, 503)
  await Promise.all(late.handled)
  assert.deepEqual(late.reports, [])
})
