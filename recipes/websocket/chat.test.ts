import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createServer as createTcpServer } from 'node:net'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { WebSocket } from 'ws'
import { exchange, openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { startServer } from '#testing/process'
import { reverseProxy } from '../reverse-proxy/proxy.ts'
import { asRequest } from '../reverse-proxy/upgrade.ts'
import { Chat } from './chat.ts'

const lines = readFileSync(new URL('./handshake.txt', import.meta.url), 'utf8')
const handshake = (extra = '', target = 'GET /chat') =>
  `${target} HTTP/1.1\nHost: chat.test\n${lines}${extra}\n`.replace(
    /\r?\n/g,
    '\r\n',
  )

async function startChat(t, options) {
  const chat = new Chat(options)
  const server = createServer().on('upgrade', chat.upgrade.bind(chat))
  const { port, url } = await serve(t, server)
  async function join(clientOptions, via = url) {
    const client = new WebSocket(via, clientOptions)
    t.after(() => client.terminate())
    await once(client, 'open')
    return client
  }
  return { chat, server, port, url, join }
}

const closeCode = async (client) => (await once(client, 'close'))[0]
const nextText = async (client) => String((await once(client, 'message'))[0])

// First, or the stopped clock would keep other tests' timers from clearing.
test('a heartbeat drops the silent and renews the rest', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] })
  const { join } = await startChat(t, { maxMessages: 1 })
  const [alive, silent] = [await join(), await join({ autoPong: false })]
  for (const text of ['one', 'two', 'three']) {
    t.mock.timers.tick(30_000)
    await once(alive, 'ping')
    alive.send(text) // Behind the pong, so its echo proves that arrived.
    assert.equal(await nextText(alive), text)
  }
  if (silent.readyState !== silent.CLOSED) await once(silent, 'close')
  assert.equal(alive.readyState, alive.OPEN)
})

test('a slow reader with a backlog outlives the heartbeat', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] })
  const { chat, server, port } = await startChat(t)
  // A slow link: what the server sends waits here until the test lets it on.
  const link = createTcpServer()
  const upgraded = once(server, 'upgrade')
  const client = new WebSocket((await serve(t, link)).url)
  const [near] = await once(link, 'connection')
  const far = await openSocket(t, port)
  near.pipe(far)
  near.write((await once(far, 'data'))[0])
  far.pause()
  await once(client, 'open')
  const [, socket] = await upgraded

  for (let sent = 0; sent < 100; sent++) chat.broadcast('x'.repeat(4096))
  for (let beat = 0; beat < 3; beat++) {
    t.mock.timers.tick(30_000)
    assert.equal(socket.destroyed, false)
    while (far.readableLength < 20_000) await setImmediate(far.read(0))
    near.write(far.read(20_000))
    await once(socket, 'data')
  }
  client.terminate()
  await once(socket, 'close')
})

test('only its own origin, or none, is let in', async (t) => {
  const { chat, port, join } = await startChat(t)
  for (const origin of [
    'https://evil.example',
    'http://chat.test.evil.example',
    'http://chat.test@evil.example',
    'http://chat.test:8080',
    'http://chat.test\nOrigin: http://evil.example',
    'null',
    '',
  ]) {
    const reply = await exchange(t, port, handshake(`Origin: ${origin}\n`))
    assert.match(reply, /^HTTP\/1.1 403 /, origin)
  }
  await join()
  await join({ origin: `http://127.0.0.1:${port}` })
  assert.equal(chat.size, 2)
})

const EVIL = { origin: 'https://evil.example' }

test('its own origin is let in behind reverseProxy', async (t) => {
  const { url: upstream, join } = await startChat(t)
  const proxy = reverseProxy([{ prefix: '/app', upstream }])
  const { url } = await serve(t, createServer().on('upgrade', asRequest(proxy)))
  await join({ origin: url }, `${url}/app/chat`)
  await assert.rejects(join(EVIL, `${url}/app/chat`), /403/)
})

test('behind nginx, it needs Host or trustedOrigins', needsNginx, async (t) => {
  const page = readFileSync(new URL('./index.mdx', import.meta.url), 'utf8')
  const [, settings] = page.match(/```nginx\n(.*?)```/s)
  const origin = 'https://app.example'
  const { url, join } = await startChat(t, { trustedOrigins: [origin] })

  const advised = await startNginx(t, url, settings)
  await join({ origin: advised.url }, advised.url)
  await assert.rejects(join(EVIL, advised.url), /403/)

  const noHost = await startNginx(t, url, settings.replace(/.* Host .*/, ''))
  await join({ origin }, noHost.url)
  await assert.rejects(join({ origin: noHost.url }, noHost.url), /403/)
})

test('it knows the host that a proxy was asked for', async (t) => {
  const { join } = await startChat(t)
  const headers = { 'x-forwarded-host': 'app.example' }
  await join({ origin: 'https://app.example', headers })
  await assert.rejects(join({ ...EVIL, headers }), /403/)
})

test('a bad message is reported to output', async (t) => {
  const output = new PassThrough()
  const { join } = await startChat(t, { output })
  const client = await join()
  client.send('x'.repeat(4097))
  assert.match(String(await once(output, 'data')), /Max payload size exceeded/)
})

test('a full chat answers 503 until someone leaves', async (t) => {
  const { chat, join } = await startChat(t, { maxClients: 1 })
  const first = await join()
  await assert.rejects(join(), /503/)
  first.close()
  while (chat.size > 0) await setImmediate()
  await join()
})

for (const [name, code, data, options] of [
  ['one byte too many', 1009, 'x'.repeat(4097), {}],
  ['a binary message', 1003, 'x', { binary: true }],
  ['text that is not UTF-8', 1007, Buffer.of(0xff), { binary: false }],
  ['an unmasked frame', 1002, 'x', { mask: false }],
]) {
  test(`${name} gets ${code}, and nothing more is passed on`, async (t) => {
    const { join } = await startChat(t)
    const [sender, other] = [await join(), await join()]
    const heard = nextText(other)
    sender.send(data, options)
    sender.send('too late')
    assert.equal(await closeCode(sender), code)
    other.send('é'.repeat(2048))
    assert.equal(await heard, 'é'.repeat(2048))
  })
}

test('a flood gets 1008', async (t) => {
  const { join } = await startChat(t, { maxMessages: 2 })
  const client = await join()
  const heard = []
  client.on('message', (data) => heard.push(String(data)))
  for (const text of 'abcd') client.send(text)
  assert.equal(await closeCode(client), 1008)
  assert.deepEqual(heard, ['a', 'b'])
})

test('a client that stops reading is dropped alone', async (t) => {
  const { chat, join } = await startChat(t)
  const [reader, stalled] = [await join(), await join()]
  stalled.pause()
  for (let sent = 0; chat.size === 2 && sent < 1000; sent++) {
    chat.broadcast('x'.repeat(2 ** 16))
    await nextText(reader)
  }
  assert.equal(chat.size, 1)
  assert.equal(reader.readyState, reader.OPEN)
})

test('close sends 1001 and refuses newcomers', async (t) => {
  const { chat, join } = await startChat(t)
  const client = await join()
  chat.close()
  assert.equal(await closeCode(client), 1001)
  await assert.rejects(join(), /503/)
})

// The time limit is below the 30 s that ws would wait by itself.
test('close drops a stalled client', { timeout: 20_000 }, async (t) => {
  const { chat, server, join } = await startChat(t, { closeMs: 10 })
  const stalled = await join()
  stalled.pause()
  chat.close()
  await once(server.close(), 'close')
  stalled.resume()
  assert.equal(await closeCode(stalled), 1001)
})

test('the server refuses bad handshakes and lives on', async (t) => {
  const { port } = await startServer(t, new URL('./server.ts', import.meta.url))
  for (const [status, bytes] of [
    [404, handshake('', 'GET /other')],
    [405, handshake('Connection: close\n', 'POST /chat')],
    [400, handshake().replace('==', '')],
    [400, handshake().replace('13', '99')],
  ]) {
    assert.equal((await exchange(t, port, bytes)).split(' ')[1], `${status}`)
  }
  for (let count = 0; count < 20; count++) {
    const socket = await openSocket(t, port, handshake('Origin: null\n'))
    socket.resetAndDestroy()
  }
  assert.equal((await request(port, '/chat')).status, 426)
  assert.equal((await request(port, '/other')).status, 404)
  for (const path of ['/', '/chat']) {
    const { status, headers } = await request(port, path, { method: 'PUT' })
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD'])
  }
  const headers = { Connection: 'Upgrade', Upgrade: 'h2c' }
  assert.equal((await request(port, '/', { headers })).status, 200)
})
