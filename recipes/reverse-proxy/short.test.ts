import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exchange, request, serve } from '#testing/http'
import { startShort } from '#testing/process'
import { curl } from '#testing/programs'

async function start(t, listener, nodeArgs) {
  const upstream = await serve(t, listener)
  const env = { UPSTREAM_PORT: upstream.port }
  return startShort(t, import.meta, { env, nodeArgs })
}

test('a non-ASCII file name after the length keeps its bytes', async (t) => {
  const field = 'content-disposition: attachment; filename="résumé 日本.pdf"'
  const { port } = await start(t, ({ socket, headers }) => {
    const got = `content-disposition: ${headers['content-disposition']}`
    const head = `HTTP/1.1 200 OK\r\nContent-Length: 2\r\n${got}`
    socket.end(`${head}\r\n\r\nhi`, 'latin1')
  })
  const put = 'PUT / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n'
  const bytes = `${put}Content-Length: 2\r\n${field}\r\n\r\nhi`
  const answer = await exchange(t, port, bytes)
  assert.ok(answer.includes(field) && answer.endsWith('\r\n\r\nhi'), answer)
})

// node:test's timers do not reach a socket's, so this shortens the limit.
const HURRY = `data:text/javascript,
  import { ClientRequest } from 'node:http';
  const { setTimeout } = ClientRequest.prototype;
  ClientRequest.prototype.setTimeout = function (ms, done) {
    return setTimeout.call(this, ms / 300, done)
  }`

test('a silent upstream is 502, and half a body fails', async (t) => {
  const upstream = (req, res) => req.url === '/half' && res.write('half')
  const { port, url } = await start(t, upstream, ['--import', HURRY])
  assert.equal((await request(port)).status, 502)
  for (const version of ['--http1.1', '--http1.0']) {
    assert.notEqual((await curl(t, '-f', version, `${url}/half`)).code, 0)
  }
})
