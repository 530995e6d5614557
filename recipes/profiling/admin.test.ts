import assert from 'node:assert/strict'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { hosts, serveHttp2 } from '#testing/hosts'
import { open, openSocket, request, serve } from '#testing/http'
import { scratchFolder, startServer } from '#testing/process'
import { run } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { admin } from './admin.ts'
import { CpuProfiler } from './cpu.ts'

const POST = { method: 'POST' }

test('web pages, other paths and other methods are refused', async (t) => {
  const { port } = await serve(t, admin())
  for (const [status, path, options] of [
    [403, '/heap', { ...POST, headers: { Origin: 'null' } }],
    [403, '/metrics', { headers: { Host: 'evil.example' } }],
    [403, '/metrics', { headers: { Host: 'localhost.evil.example' } }],
    [404, '/'],
    [405, '/heap'],
    [405, '/cpu/start'],
  ]) {
    assert.equal((await request(port, path, options)).status, status)
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`methods on ${name}`, async (t) => {
    const metrics = t.mock.fn(async () => 'up 1\n')
    const registry = { contentType: 'text/plain', metrics }
    const { request } = await host(t, admin({ registry }))
    assert.equal((await request('/metrics', { method: 'HEAD' })).status, 200)
    assert.equal(metrics.mock.callCount(), 0)
    assert.equal((await request('/metrics')).text, 'up 1\n')
    const { status, headers } = await request('/metrics', POST)
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD'])
  })
}

test("a failure goes to the app's log, in its format", async (t) => {
  const output = new PassThrough()
  const metrics = () => Promise.reject(new Error('No gauge'))
  const registry = { contentType: 'text/plain', metrics }
  const { port } = await serve(t, handleErrors(admin({ registry }), { output }))
  assert.equal(JSON.parse((await request(port, '/metrics')).text).status, 500)
  assert.match(String(output.read()), /No gauge/)
})

test('a stalled snapshot is reset over HTTP/1.0', async (t) => {
  const { server, port } = await serve(t, admin({ stallMs: 50 }))
  const reset = Promise.withResolvers()
  server.on('connection', (socket) => {
    const { mock } = t.mock.method(socket, 'resetAndDestroy')
    socket.on('close', () => reset.resolve(mock.callCount()))
  })
  await openSocket(t, port, 'POST /heap HTTP/1.0\r\nHost: localhost\r\n\r\n')
  assert.equal(await reset.promise, 1)
})

test('a stalled snapshot fails over HTTP/2, and frees its turn', async (t) => {
  const { open } = await serveHttp2(t, admin({ stallMs: 50 }))
  const [error] = await once(await open('/heap', POST), 'error')
  assert.equal(error.code, 'ERR_HTTP2_STREAM_ERROR')
  const next = await open('/heap', POST)
  next.destroy()
  assert.equal(next.status, 200)
})

test('the tools name a download that is not whole', async (t) => {
  const file = join(scratchFolder(t), 'half')
  writeFileSync(file, '{"nodes":[1,')
  for (const tool of ['growth.ts', 'hottest.ts']) {
    const args = [join(import.meta.dirname, tool), file, file]
    const { code, output } = await run(t, process.execPath, args)
    assert.equal(code, 1)
    assert.match(output, /half is cut short or is not JSON/)
  }
})

test('one CPU profile runs at a time', async (t) => {
  const { port } = await serve(t, admin())
  const post = (action) => request(port, `/cpu/${action}`, POST)
  assert.equal((await post('stop')).status, 409)
  const starts = await Promise.all([post('start'), post('start')])
  assert.deepEqual(starts.map(({ status }) => status).sort(), [200, 409])
  assert.ok(JSON.parse((await post('stop')).text).nodes.length > 0)
  assert.equal((await post('stop')).status, 409)
})

test('a forgotten profile stops recording, and is kept', async () => {
  const profiler = new CpuProfiler(1)
  await profiler.start()
  await setTimeout(2) // Timers fire in order, so the profiler's has.
  assert.ok((await profiler.stop()).nodes.length > 0)
  assert.equal(await profiler.stop(), undefined)
  await profiler.start()
  await setTimeout(2)
  assert.equal(await profiler.start(), true)
  assert.ok(await profiler.stop())
})

test('the running server', async (t) => {
  const entry = new URL('./server.ts', import.meta.url)
  const server = await startServer(t, entry, { env: { ADMIN_PORT: '0' } })
  const [, adminPort] = await server.printed(/Admin on port (\d+)/)

  await t.test('URLs do not become labels', async () => {
    for (const path of ['/hello/a', '/hello/b?c=d', '/x', '/y']) {
      await request(server.port, path)
    }
    const { text } = await request(adminPort, '/metrics')
    assert.deepEqual(text.match(/(?<=^http_request\w+_count).*/gm), [
      '{route="/hello/:name"} 2',
      '{route="other"} 2',
    ])
  })

  await t.test('a wrong method is 405', async () => {
    const { status, headers } = await request(server.port, '/report', POST)
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD'])
  })

  await t.test('a snapshot blocks the next until its client goes', async () => {
    const stalled = await open(adminPort, '/heap', POST)
    assert.equal((await request(adminPort, '/heap', POST)).status, 409)
    stalled.destroy()
    let reply = { status: 409, text: '' }
    while (reply.status === 409) reply = await request(adminPort, '/heap', POST)
    assert.ok(JSON.parse(reply.text).strings.includes('Greeting'))
  })
})
