import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exchange, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { byHost } from './by-host.ts'
import { mount } from './mount.ts'
import { mountPath } from './mount-path.ts'

const named = (name) => (req, res) =>
  res.end(`${name} [${mountPath(req)}] ${req.url}`)

test('the longest whole prefix wins, and mounts nest', async (t) => {
  const app = mount(named('rest'), {
    '/api': named('api'),
    '/api/v1': mount(named('v1'), { '/shop': named('shop') }),
  })
  const { port } = await serve(t, app)
  for (const [target, expected] of [
    ['/api/v1', 'v1 [/api/v1] /'],
    ['/api/v1/', 'v1 [/api/v1] /'],
    ['/api/v1?a=/b', 'v1 [/api/v1] /?a=/b'],
    ['/api/v1//a%2Fb', 'v1 [/api/v1] //a%2Fb'],
    ['/api/v1/shop/7', 'shop [/api/v1/shop] /7'],
    ['/api/v10', 'api [/api] /v10'],
    ['HTTP://a.test/api/x', 'api [/api] /x'],
    ['/apiary', 'rest [] /apiary'],
    ['/api%2Fv1', 'rest [] /api%2Fv1'],
    ['//api', 'rest [] //api'],
  ]) {
    assert.equal((await request(port, target)).text, expected)
  }
})

test('a mistake in a table throws at once', () => {
  for (const prefix of ['', '/', 'api', '/api/', '/users/:id', '/café']) {
    assert.throws(() => mount(named(''), { [prefix]: named('') }), TypeError)
  }
  assert.throws(() => byHost(named(''), { 'a b': named('') }), TypeError)
})

test('a rejection travels out through both', async (t) => {
  const group = () => Promise.reject(new Error('Lost'))
  const app = byHost(mount(named('rest'), { '/a': group }), {})
  const { port } = await serve(t, (req, res) =>
    app(req, res).catch((error) => res.end(error.message)),
  )
  assert.equal((await request(port, '/a')).text, 'Lost')
})

test('a host matches in any spelling, and nothing else does', async (t) => {
  const site = (name) => (_req, res) => res.end(name)
  const app = byHost(site('rest'), { 'A.test': site('a'), '[::1]': site('6') })
  const { port } = await serve(t, app)
  for (const [host, expected, target = '/'] of [
    ['a.TEST.:8080', 'a'],
    ['[::1]:3000', '6'],
    ['b.test', 'a', 'http://a.test/'],
    ['a.test', 'rest', 'http://b.test/'],
    ['a.test.b.test', 'rest'],
    ['constructor', 'rest'],
    ['[', 'rest'],
  ]) {
    const res = await request(port, target, { headers: { host } })
    assert.equal(res.text, expected, host)
  }
  assert.match(await exchange(t, port, 'GET / HTTP/1.0\r\n\r\n'), /rest$/)
})

test('no spelling of a path gets round the guard', async (t) => {
  const { port } = await startServer(t, new URL('./server.ts', import.meta.url))
  for (const [target, status] of [
    ['/admin/%73tats', 401],
    ['/admin/nothing', 401],
    ['http://localhost/admin/stats', 401],
    ['/%61dmin/stats', 404],
    ['//admin/stats', 404],
    ['/api/v2/../../admin/stats', 404],
    ['/api/v2/users/%ED%A0%80', 400],
  ]) {
    assert.equal((await request(port, target)).status, status, target)
  }
  for (const [authorization, status] of [
    ['bEARER demo', 200],
    ['Bearer DEMO', 401],
    ['Bearer', 401],
  ]) {
    const res = await request(port, '/admin/stats', {
      headers: { authorization },
    })
    assert.equal(res.status, status, authorization)
  }
})
