import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { openSocket, request, serve } from '#testing/http'
import { scratchFolder, startServer } from '#testing/process'
import { signUp } from './login.ts'
import { Sessions } from './sessions.ts'

const USAGE = new URL('./usage.ts', import.meta.url)

function post({ port }, path, user, password) {
  const headers = { 'content-type': 'application/json' }
  const body = JSON.stringify({ user, password })
  return request(port, path, { method: 'POST', headers, body })
}

test('two processes race for a name, and one account is made', async (t) => {
  const cwd = scratchFolder(t)
  const one = await startServer(t, USAGE, { cwd })
  const two = await startServer(t, USAGE, { cwd })
  const passwords = ['first password', 'second password']
  const answers = await Promise.all([
    post(one, '/signup', 'ann', passwords[0]),
    post(two, '/signup', 'ann', passwords[1]),
  ])
  assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 409])
  for (const [index, { status, headers }] of answers.entries()) {
    assert.equal('set-cookie' in headers, status === 201)
    const again = await post(one, '/login', 'ann', passwords[index])
    assert.equal(again.status, status === 201 ? 200 : 403)
  }
})

test('names and passwords have limits', async (t) => {
  const handler = signUp({ sessions: new Sessions(), addAccount: () => true })
  const server = await serve(t, handler)
  for (const [user, password, status] of [
    ['a'.repeat(64), '🔑'.repeat(256), 201],
    ['ann+notes@example.com', '12345678', 201],
    ['a'.repeat(65), '12345678', 422],
    ['Ann', '12345678', 422],
    ['ann\n', '12345678', 422],
    ['..', '12345678', 422],
    ['ann', '🔑'.repeat(7), 422],
    ['ann', 'x'.repeat(257), 422],
    ['ann', 12345678, 400],
  ]) {
    assert.equal((await post(server, '/', user, password)).status, status, user)
  }
})

test('a client that leaves does not use up its name', async (t) => {
  const added = []
  const addAccount = (user) => added.push(user) > 0
  const handler = signUp({ sessions: new Sessions(), addAccount })
  const done = Promise.withResolvers()
  const { server, port } = await serve(t, (req, res) =>
    handler(req, res).then(done.resolve),
  )
  const read = once(server, 'request').then(([req]) => once(req, 'end'))
  const body = '{"user":"ann","password":"12345678"}'
  const head = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json'
  const bytes = `${head}\r\nContent-Length: ${body.length}\r\n\r\n${body}`
  const socket = await openSocket(t, port, bytes)
  await read
  socket.destroy()
  await done.promise
  assert.deepEqual(added, [])
})
