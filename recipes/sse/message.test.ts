import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { openSocket, request, serve } from '#testing/http'
import { Channel } from './channel.ts'
import { HttpError } from './http-error.ts'
import { receiveMessage } from './message.ts'

test('a client that is still sending gets its 413, and no reset', async (t) => {
  const { port } = await serve(t, (req, res) =>
    receiveMessage(req, res, assert.fail),
  )
  const rest = Buffer.alloc(4e6)
  const fields = `Connection: close\r\nContent-Length: ${rest.length + 5000}`
  const head = `POST / HTTP/1.1\r\nHost: a\r\n${fields}\r\n\r\n`
  const socket = await openSocket(t, port, head + 'x'.repeat(5000))
  socket.allowHalfOpen = true
  assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/)
  assert.deepEqual(await once(socket.end(rest), 'close'), [false])
})

test('a message for a closed channel is refused, not dropped', async (t) => {
  const channel = new Channel()
  const { port } = await serve(t, (req, res) =>
    receiveMessage(req, res, (text) => channel.publish(text)),
  )
  const post = () => request(port, '/', { method: 'POST', body: 'Hello' })
  assert.equal((await post()).status, 204)
  channel.close()
  assert.equal((await post()).status, 503)
})

test('a publish that fails is no success', async (t) => {
  const { port } = await serve(t, (req, res) =>
    receiveMessage(req, res, () => Promise.reject(new HttpError(409, 'No'))),
  )
  assert.equal((await request(port, '/', { method: 'POST' })).status, 409)
})
