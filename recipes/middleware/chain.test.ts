import assert from 'node:assert/strict'
import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { request, serve } from '#testing/http'
import { chain, except } from './chain.ts'
import { logStatus } from './log-status.ts'
import { requireKey } from './require-key.ts'

const guard = (next) => requireKey(next, { key: 'secret' })
const ok = (_req, res) => res.end()

test('a chain is built once, and keeps its order every time', async (t) => {
  let builds = 0
  const mark = (name) => (next) => {
    builds++
    return (req, res) => next(req, res.appendHeader('X-Order', name))
  }
  const list = Object.freeze([mark('a'), except([], mark('b')), mark('c')])
  const { port } = await serve(t, chain(list, ok))
  const all = await Promise.all([1, 2, 3].map(() => request(port, '/')))
  for (const res of all) assert.equal(res.headers['x-order'], 'a, b, c')
  assert.equal(builds, 3)
  assert.equal(chain([], ok), ok)
})

test('only the exact path is exempt, and only the exact key', async (t) => {
  const { port } = await serve(t, chain([except(['/health'], guard)], ok))
  for (const [path, status, key = ''] of [
    ['/health?full', 200],
    ['/healthy', 403],
    ['/health/../notes', 403],
    ['//health', 403],
    ['/notes?/health', 403],
    ['/notes', 403, 'SECRET'],
    ['/notes', 403, ['secret', 'secret']],
    ['/notes', 200, 'secret'],
  ]) {
    const res = await request(port, path, { headers: { 'X-API-KEY': key } })
    assert.equal(res.status, status, path)
  }
  assert.throws(() => requireKey(ok, { key: '' }), TypeError)
})

test('a rejection travels outward, and its status is logged', async (t) => {
  const output = new PassThrough()
  const line = once(output, 'data')
  const recover = (next) => (req, res) =>
    next(req, res).catch((error) => res.writeHead(500).end(error.message))
  const app = chain(
    [recover, (next) => logStatus(next, { output }), except([], guard)],
    async (req) => {
      req.url = '/rewritten'
      throw new Error('Lost')
    },
  )
  const { port } = await serve(t, app)
  const headers = { 'x-api-key': 'secret' }
  assert.equal((await request(port, '/a?key=1', { headers })).text, 'Lost')
  assert.equal(String(await line), 'GET /a 500\n')
})
