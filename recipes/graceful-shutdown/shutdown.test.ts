import assert from 'node:assert/strict'
import { once } from 'node:events'
import { Agent, createServer } from 'node:http'
import { createServer as createTlsServer, get } from 'node:https'
import { buffer, text } from 'node:stream/consumers'
import { test } from 'node:test'
import { generate } from 'selfsigned'
import { open, openSocket, request, serve } from '#testing/http'
import { startProcess, startServer } from '#testing/process'
import { drainer } from './drain.ts'
import { gracefulShutdown } from './shutdown.ts'

const SERVER = new URL('./server.ts', import.meta.url)
const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'
const LONG = 600_000

/** A server whose requests the test answers by hand. */
async function start(t, idleMs, server = createServer()) {
  server.keepAliveTimeout = LONG
  const drain = drainer(server, idleMs)
  const { port } = await serve(t, server)
  async function connect() {
    const accepted = once(server, 'connection')
    const socket = await openSocket(t, port)
    await accepted
    return socket
  }
  async function send(socket, bytes = GET, event = 'request') {
    socket.write(bytes)
    return (await once(server, event))[1]
  }
  return { server, port, drain, connect, send }
}

test('SIGTERM under load loses no accepted request', async (t) => {
  const env = { GRACE_MS: String(LONG) }
  const { port, child, exited, output } = await startServer(t, SERVER, { env })
  const download = await open(port, '/export')
  const stream = await open(port, '/events')
  const silent = await openSocket(t, port)
  let saved = 0

  async function client(agent) {
    for (;;) {
      const res = await open(port, '/order', { agent }).catch((error) => {
        // A connection that was still queued when listening stopped is reset.
        assert.match(error.code, /^ECONN(REFUSED|RESET)$/)
      })
      if (!res) return
      assert.equal(await text(res), 'Saving\nSaved\n')
      if (++saved === 75) child.kill('SIGTERM')
    }
  }
  const agents = Array.from({ length: 50 }, (_, n) => {
    return new Agent({ keepAlive: n % 2 === 0 })
  })
  await Promise.all([...agents.map(client), text(silent)])

  assert.match(await text(stream), /goodbye/)
  assert.doesNotMatch(output(), /Orders accepted/, 'cleanUp ran too early')
  assert.equal((await buffer(download)).length, 32 * 1024 * 1024)
  assert.deepEqual(await exited, [0, null])
  assert.match(output(), new RegExp(`Orders accepted: ${saved}\nStopped\n$`))
})

test('idle, silent and half-spoken connections close', async (t) => {
  const { drain, connect, send } = await start(t, 10)
  const [idle, silent, half] = [
    await connect(),
    await connect(),
    await connect(),
  ]
  const res = await send(idle)
  await once(res.end('one'), 'close')
  half.write('GET / HT')
  const closed = [silent, half].map((socket) => once(socket.resume(), 'close'))
  await Promise.all([drain(), Promise.allSettled(closed)])
  assert.match(await text(idle), /keep-alive.*one$/s)
})

test('a request on its way is answered, and told to close', async (t) => {
  const { drain, connect, send } = await start(t, LONG)
  const socket = await connect()
  const drained = drain()
  const res = await send(socket)
  res.end('late')
  assert.match(await text(socket), /Connection: close.*late$/s)
  await drained
})

test('a keep-alive response that has begun is the last', async (t) => {
  const { drain, connect, send } = await start(t, 10)
  const socket = await connect()
  const res = await send(socket)
  res.write('first')
  const drained = drain()
  res.end('last')
  assert.match(await text(socket), /keep-alive.*last\r\n0\r\n\r\n$/s)
  await drained
})

test('pipelined requests are all answered', async (t) => {
  const { drain, connect, send } = await start(t, 10)
  const socket = await connect()
  const responses = [await send(socket), await send(socket)]
  const drained = drain()
  responses.push(await send(socket))
  for (const res of responses) res.end()
  assert.deepEqual((await text(socket)).match(/(?<=Connection: )\S+/g), [
    'keep-alive',
    'keep-alive',
    'close',
  ])
  await drained
})

for (const event of ['request', 'checkContinue']) {
  test(`an upload outlasts idle connections (${event})`, async (t) => {
    const server = createServer().on(event, async (req, res) => {
      res.end(await text(req))
    })
    const { drain, connect, send } = await start(t, 10, server)
    const [upload, silent] = [await connect(), await connect()]
    const head = 'POST / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\n'
    await send(upload, `${head}Content-Length: 4\r\n\r\nab`, event)
    const drained = drain()
    await text(silent)
    upload.write('cd')
    assert.match(await text(upload), /200 OK.*abcd$/s)
    await drained
  })
}

test('an upgraded connection is closed', async (t) => {
  const { drain, connect, send } = await start(t, 10)
  const socket = await connect()
  const upgrade = 'Connection: Upgrade\r\nUpgrade: chat\r\n\r\n'
  const peer = await send(socket, GET.slice(0, -2) + upgrade, 'upgrade')
  peer.write('goodbye')
  await drain()
  assert.equal(await text(socket), 'goodbye')
})

test('a request over TLS outlasts idle connections', async (t) => {
  const pems = await generate(undefined, { keyType: 'ec' })
  const server = createTlsServer({ key: pems.private, cert: pems.cert })
  const { port, drain } = await start(t, 10, server)
  const options = { host: '127.0.0.1', port, rejectUnauthorized: false }
  const [busy, idle] = [get(options), get(options)]
  const responses = []
  await new Promise((both) => {
    server.on('request', (req, res) => {
      if (responses.push([req.socket, res]) === 2) both()
    })
  })
  const answers = [busy, idle].map(async (req) => {
    return text((await once(req, 'response'))[0])
  })
  const [[socket, first], [, second]] = responses
  await once(first.end('first'), 'close')
  const drained = drain()
  await once(socket, 'close')
  second.end('second')
  assert.deepEqual((await Promise.all(answers)).sort(), ['first', 'second'])
  await drained
})

test('repeated signals cut nothing, and SIGINT works too', async (t) => {
  const env = { DELAY_MS: String(LONG), GRACE_MS: String(LONG) }
  const { port, child, exited, printed } = await startServer(t, SERVER, { env })
  assert.equal((await request(port, '/ready')).status, 200)
  const download = await open(port, '/export')
  const stream = await open(port, '/events')
  child.kill('SIGINT')
  await printed(/SIGINT: no longer ready/)
  assert.equal((await request(port, '/ready')).status, 503)
  child.kill('SIGINT')
  await text(stream)
  child.kill('SIGTERM')
  assert.match(await text(download), /The end\n$/)
  assert.deepEqual(await exited, [0, null])
})

for (const [cleanUp, message] of [
  ['() => { throw new Error("No flush") }', /No flush/],
  ['() => new Promise(() => {})', /no longer ready\n$/],
  ['() => { setInterval(() => {}, 1000) }', /giving up/],
]) {
  test(`the exit code is 1 after cleanUp: ${cleanUp}`, async (t) => {
    const graceMs = cleanUp.includes('setInterval') ? 10 : LONG
    const script = `
      import { createServer } from 'node:http'
      import { gracefulShutdown } from '${new URL('./shutdown.ts', SERVER)}'
      const server = createServer()
      gracefulShutdown(server, { graceMs: ${graceMs}, cleanUp: ${cleanUp} })
      server.listen(0, '127.0.0.1', () => process.kill(process.pid))`
    const { exited, output } = startProcess(t, process.execPath, ['-e', script])
    assert.deepEqual(await exited, [1, null])
    assert.match(output(), message)
  })
}

for (const option of [
  'log: (message) => note(message)',
  'output: new PassThrough().on("data", (line) => note(String(line).trim()))',
]) {
  test(`every message goes to ${option.split(':')[0]}`, async (t) => {
    const script = `
      import { createServer } from 'node:http'
      import { PassThrough } from 'node:stream'
      import { gracefulShutdown } from '${new URL('./shutdown.ts', SERVER)}'
      const note = (message) => console.log(JSON.stringify(message))
      const server = createServer()
      setInterval(() => {}, 1000)
      gracefulShutdown(server, {
        graceMs: 10,
        cleanUpMs: 50,
        cleanUp: () => Promise.reject(new Error('No flush')),
        ${option},
      })
      server.listen(0, '127.0.0.1', () => process.kill(process.pid))`
    const { exited, output } = startProcess(t, process.execPath, ['-e', script])
    await exited
    const messages = output()
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line))
    assert.deepEqual(messages.map((text) => text.split('\n')[0]).sort(), [
      'Error: No flush',
      'SIGTERM: no longer ready',
      'Still busy after 10 ms: giving up',
    ])
  })
}

test('a time that setTimeout would ignore is refused', () => {
  for (const graceMs of [-1, Number.NaN, Infinity]) {
    assert.throws(
      () => gracefulShutdown(createServer(), { graceMs }),
      /graceMs/,
    )
  }
})
