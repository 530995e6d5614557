import assert from 'node:assert/strict'
import { createSocket } from 'node:dgram'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { hosts } from '#testing/hosts'
import { exchange, openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { Counters } from './counters.ts'
import { routes } from './routes.ts'

const entry = new URL('./server.ts', import.meta.url)

async function start(t, env) {
  const server = await startServer(t, entry, { env: { UDP_PORT: '0', ...env } })
  const [, udpPort] = await server.printed(/UDP port (\d+)/)
  const socket = createSocket('udp4')
  t.after(() => socket.close())
  const send = (data) =>
    new Promise((sent) => socket.send(data, +udpPort, '127.0.0.1', sent))
  return { ...server, udpPort, send }
}

test('sample rates, fractions and tags are counted', () => {
  const counters = new Counters()
  const lines = ['a:1|c|@0.1', 'a:2|c|@1|#env:prod,eu', 'a:0.5|c|#eu']
  counters.receive(Buffer.from([...lines, 'a:1|c|@0', 'a:1|c|@2'].join('\n')))
  assert.deepEqual([counters.get('a'), counters.dropped.malformed], [12.5, 2])
})

test('odd datagrams are dropped, and odd names are only names', async (t) => {
  const { port, send } = await start(t)
  for (const data of [
    '',
    Buffer.of(0xff, 0),
    'a:1e9|c\na:NaN|c\na:1|g\n<b>:1|c\na:1234567890|c',
    `${'a'.repeat(101)}:1|c`,
    'big:1|c'.padEnd(1433, '\n'),
    'fits:1|c'.padEnd(1432, '\n'),
    '__proto__:2|c\r\nconstructor:-3|c\n',
    'last:1|c',
  ]) {
    await send(data)
  }
  while ((await request(port, '/counters/last')).status !== 200);
  assert.equal(
    (await request(port, '/counters')).text,
    '{"fits":1,"__proto__":2,"constructor":-3,"last":1}\n',
  )
  assert.deepEqual(JSON.parse((await request(port, '/dropped')).text), {
    malformed: 7,
    tooLarge: 1,
    tooManyNames: 0,
  })
  assert.equal((await request(port, '/counters/toString')).status, 404)
  assert.equal((await request(port, '/dropped', { method: 'PUT' })).status, 405)
})

test('when the names run out, known ones still count', () => {
  const counters = new Counters({ maxNames: 2 })
  counters.receive(Buffer.from('a:0|c\nb:1|c\nc:1|c\na:5|c'))
  assert.deepEqual(counters.toJSON(), { a: 5, b: 1 })
  assert.equal(counters.dropped.tooManyNames, 1)
})

test('a signal stops both, despite a stalled client', async (t) => {
  const server = await start(t, { GRACE_MS: '50' })
  await openSocket(t, server.port, 'GET / HTTP/1.1\r\n')
  await server.send('a:1|c')
  while ((await request(server.port, '/counters/a')).status !== 200);
  server.child.kill('SIGTERM')
  assert.deepEqual(await server.exited, [0, null])
  assert.match(server.output(), /Stopped with \{"a":1\}/)
  assert.equal(existsSync(join(server.cwd, 'server.pid')), false)
})

test('datagrams that wait at a stop are counted', async (t) => {
  const { child, send, exited, output } = await start(t)
  child.kill('SIGSTOP')
  for (let n = 0; n < 150; n++) await send('a:1|c')
  child.kill('SIGTERM')
  child.kill('SIGCONT')
  await exited
  assert.match(output(), /Stopped with \{"a":150\}/)
})

test('a second signal does not wait for a stalled client', async (t) => {
  const { child, port, exited, cwd } = await start(t, { GRACE_MS: '600000' })
  await openSocket(t, port, 'GET / HTTP/1.1\r\n')
  await request(port, '/dropped')
  child.kill('SIGTERM')
  while (await request(port, '/dropped').catch(() => false));
  child.kill('SIGTERM')
  // An exit code, not death by the signal, which process 1 would ignore.
  assert.deepEqual(await exited, [143, null])
  assert.equal(existsSync(join(cwd, 'server.pid')), false)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`methods on ${name}`, async (t) => {
    const { request } = await host(t, routes(new Counters()))
    assert.equal((await request('/counters', { method: 'HEAD' })).status, 200)
    assert.equal((await request('/nowhere', { method: 'PUT' })).status, 404)
    const { status, headers } = await request('/counters/a', { method: 'PUT' })
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD'])
  })
}

test('an HTTP/1.0 client is told the length', async (t) => {
  const { port } = await serve(t, routes(new Counters()))
  const reply = await exchange(t, port, 'GET /counters HTTP/1.0\r\n\r\n')
  assert.match(reply, /^Content-Length: 3\r$/m)
})

test('if either port is taken, neither is served', async (t) => {
  const { port, udpPort } = await start(t)
  await assert.rejects(start(t, { UDP_PORT: udpPort }), /EADDRINUSE/)
  await assert.rejects(start(t, { PORT: `${port}` }), /EADDRINUSE/)
})
