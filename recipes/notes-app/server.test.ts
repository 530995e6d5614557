import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { eventually } from '#testing/cookbook'
import { open, openSocket } from '#testing/http'
import { scratchFolder, startProcess, startServer } from '#testing/process'

const ENTRY = new URL('./server.ts', import.meta.url)
const FRONT_END = 'https://notes.example'
const LONG = '600000'
const password = 'correct horse'

async function start(t, env, cwd = scratchFolder(t)) {
  const settings = { HOST: '', FRONT_END, DEADLINE_MS: LONG, ...env }
  const server = await startServer(t, ENTRY, { cwd, env: settings })
  const client = (cookie = '') => {
    const call = (method, path, body, more) => {
      const isForm = body instanceof FormData
      const type = isForm ? {} : { 'Content-Type': 'application/json' }
      return fetch(server.url + path, {
        method,
        body: isForm ? body : JSON.stringify(body),
        headers: { cookie, Origin: FRONT_END, ...type, ...more },
      })
    }
    const json = async (...args) => (await call(...args)).json()
    const listen = () => open(server.port, '/events', { headers: { cookie } })
    return { cookie, call, json, listen }
  }
  async function enter(path, user) {
    const res = await client().call('POST', path, { user, password })
    return client(res.headers.getSetCookie()[0].split(';')[0])
  }
  const files = () => readdirSync(join(cwd, 'data/files'))
  return { ...server, cwd, client, enter, files }
}

function form(...contents) {
  const body = new FormData()
  for (const content of contents) body.append('f', new File([content], 'é.txt'))
  return body
}

/** Sends the first half of an upload. `finish` sends the rest. */
async function halfUpload(t, { port, files }, { cookie }) {
  const part = 'Content-Disposition: form-data; name="f"; filename="a"'
  const [first, rest] = [`--b\r\n${part}\r\n\r\nHalf`, '\r\n--b--\r\n']
  const head = [
    'PUT /notes/1/file HTTP/1.1\r\nHost: a\r\nConnection: close',
    `Cookie: ${cookie}\r\nContent-Type: multipart/form-data; boundary=b`,
    `Content-Length: ${first.length + rest.length}\r\n\r\n${first}`,
  ]
  const socket = await openSocket(t, port, head.join('\r\n'))
  await eventually(() => files().length > 0 || socket.readableLength > 0)
  return { socket, finish: () => socket.write(rest) && text(socket) }
}

test("one user never gets another's note, file or event", async (t) => {
  const app = await start(t)
  const ann = await app.enter('/signup', 'ann')
  const bob = await app.enter('/signup', 'bob')
  const [hers, his] = [await ann.listen(), await bob.listen()]
  await ann.call('POST', '/notes', { text: 'Secret' })
  const note = await ann.json('PUT', '/notes/1/file', form('Secret too'))

  for (const [method, path, body] of [
    ['GET', '/notes/1'],
    ['PUT', '/notes/1', { text: 'Mine' }],
    ['DELETE', '/notes/1'],
    ['GET', '/notes/1/file'],
    ['PUT', '/notes/1/file', form('Mine')],
    ['DELETE', '/notes/1/file'],
  ]) {
    assert.equal((await bob.json(method, path, body)).detail, 'No such note')
    assert.equal((await app.client().call(method, path, body)).status, 403)
  }
  assert.deepEqual(await bob.json('GET', '/notes'), { notes: [], next: null })
  assert.deepEqual(await ann.json('GET', '/notes/1'), note)
  const file = await ann.call('GET', '/notes/1/file')
  assert.equal(await file.text(), 'Secret too')
  assert.match(file.headers.get('cache-control'), /no-store/)

  app.child.kill('SIGTERM')
  const events = (await text(hers)).match(/(?<=^event: ).*/gm)
  assert.deepEqual(events, ['added', 'changed'])
  assert.doesNotMatch(await text(his), /data/)
  assert.deepEqual(await app.exited, [0, null])
})

test('log-out ends the events of that session alone', async (t) => {
  const app = await start(t)
  const laptop = await app.enter('/signup', 'ann')
  const phone = await app.enter('/login', 'ann')
  const ended = assert.rejects(text(await laptop.listen()))
  const kept = text(await phone.listen())
  assert.equal((await laptop.call('POST', '/logout')).status, 204)
  await ended
  assert.equal((await laptop.call('GET', '/events')).status, 403)
  await phone.call('POST', '/notes', { text: 'Still here' })
  app.child.kill('SIGTERM')
  assert.match(await kept, /event: added\ndata: 1\n/)
})

test('sessions, notes and files outlive a kill', async (t) => {
  const old = await start(t)
  const ann = await old.enter('/signup', 'ann')
  const odd = "Zoë \0 😀 '; DROP TABLE notes; <b>\r\n"
  await ann.call('POST', '/notes', { text: odd })
  await ann.call('PUT', '/notes/1/file', form('Kept'))
  old.child.kill('SIGKILL')
  await old.exited
  const { call, json } = (await start(t, {}, old.cwd)).client(ann.cookie)
  const note = await json('GET', '/notes/1')
  assert.deepEqual([note.text, note.fileName], [odd, 'é.txt'])
  assert.equal(await (await call('GET', '/notes/1/file')).text(), 'Kept')
})

test('paging gives each note once, though one is deleted', async (t) => {
  const ann = await (await start(t)).enter('/signup', 'ann')
  for (const text of 'abcdef') await ann.call('POST', '/notes', { text })
  const pages = []
  for (let path = '/notes?limit=2'; path; ) {
    const { notes, next } = await ann.json('GET', path)
    pages.push(notes.map((note) => note.text).join(''))
    await ann.call('DELETE', `/notes/${notes[0].id}`)
    path = next
  }
  assert.deepEqual(pages, ['ab', 'cd', 'ef'])
})

test('every refusal has one format, CORS headers and its id', async (t) => {
  const app = await start(t)
  const { call } = await app.enter('/signup', 'ann')
  await call('POST', '/notes', { text: 'A note' })
  const guess = () => call('POST', '/login', { user: 'ann', password: 'x' })
  for (let tries = 0; tries < 5; tries++) await guess()

  for (const [status, res, header = 'x-content-type-options'] of [
    [400, await call('GET', '/notes?limit=101')],
    [400, await call('GET', '/%')],
    [403, await app.client().call('GET', '/notes')],
    [404, await call('GET', '/nothing')],
    [405, await call('DELETE', '/notes'), 'allow'],
    [409, await call('POST', '/signup', { user: 'ann', password })],
    [413, await call('POST', '/notes', { text: 'x'.repeat(200_000) })],
    [413, await call('PUT', '/notes/1/file', form('a', 'b'))],
    [415, await call('POST', '/notes', form('a'))],
    [422, await call('POST', '/notes', { text: '' })],
    [422, await call('POST', '/notes', { text: '\ud83d' })],
    [429, await guess(), 'retry-after'],
  ]) {
    const id = res.headers.get('x-request-id')
    const body = await res.json()
    assert.deepEqual([body.status, body.instance], [status, `urn:uuid:${id}`])
    assert.equal(res.headers.get('access-control-allow-origin'), FRONT_END)
    assert.ok(res.headers.has(header), header)
    await app.printed(new RegExp(`"${id}".*"status":${status}`))
  }
  assert.equal((await call('GET', '/notes')).status, 200)
  const elsewhere = { Origin: 'https://other.example' }
  const forged = await call('POST', '/notes', { text: 'a' }, elsewhere)
  assert.equal((await forged.json()).detail, 'Sent from another site')
  assert.deepEqual(app.files(), [])
})

test('a file goes when it is replaced, detached or orphaned', async (t) => {
  const app = await start(t)
  const ann = await app.enter('/signup', 'ann')
  await ann.call('POST', '/notes', { text: 'A note' })
  await ann.call('PUT', '/notes/1/file', form('Old'))
  const { fileId } = await ann.json('PUT', '/notes/1/file', form('New'))
  await eventually(() => app.files().every((name) => name.startsWith(fileId)))
  assert.equal((await ann.call('DELETE', '/notes/1/file')).status, 204)
  assert.equal((await ann.call('GET', '/notes/1/file')).status, 404)
  await eventually(() => app.files().length === 0)

  const { finish } = await halfUpload(t, app, ann)
  await ann.call('DELETE', '/notes/1')
  assert.match(await finish(), /No such note/)
  assert.deepEqual(app.files(), [])
})

test('what is answered 503 at its deadline is not saved', async (t) => {
  const app = await start(t)
  const ann = await app.enter('/signup', 'ann')
  await ann.call('POST', '/notes', { text: 'A note' })
  const hasty = await start(t, { DEADLINE_MS: '1', UPLOAD_MS: '300' }, app.cwd)
  const upload = await halfUpload(t, hasty, ann)
  await eventually(() => upload.socket.readableLength > 0)
  assert.match(await upload.finish(), /"status":503/)

  const head = `POST /notes HTTP/1.1\r\nHost: a\r\nCookie: ${ann.cookie}\r\nContent-Type: application/json\r\nContent-Length: 12\r\nConnection: close\r\n\r\n`
  const socket = await openSocket(t, hasty.port, head)
  await once(socket, 'readable')
  socket.write('{"text":"a"}')
  assert.match(await text(socket), /"status":503/)
  // A graceful stop waits for both handlers.
  hasty.child.kill('SIGTERM')
  assert.deepEqual(await hasty.exited, [0, null])
  const { notes } = await ann.json('GET', '/notes')
  assert.deepEqual(notes, [
    { id: 1, text: 'A note', fileId: null, fileName: null },
  ])
  assert.deepEqual(app.files(), [])
})

test('a stop turns /ready off, and the log is all JSON', async (t) => {
  const app = await start(t, { SHUTDOWN_DELAY_MS: LONG })
  const { call } = app.client()
  assert.equal((await call('GET', '/ready')).status, 200)
  app.child.kill('SIGTERM')
  await app.printed(/no longer ready/)
  assert.equal((await (await call('GET', '/ready')).json()).status, 503)
  assert.equal((await call('GET', '/live')).status, 200)
  app.child.kill('SIGTERM')
  assert.deepEqual(await app.exited, [0, null])
  const [, ...lines] = app.output().trimEnd().split('\n')
  assert.equal(lines.map((line) => JSON.parse(line)).at(-1).message, 'Stopped')
})

test('wrong settings are all named', async (t) => {
  const env = { FRONT_END: 'https://a.example/', DEADLINE_MS: '5s' }
  const options = { env, cwd: scratchFolder(t) }
  const entry = join(import.meta.dirname, 'server.ts')
  const { exited, output } = startProcess(t, process.execPath, [entry], options)
  assert.deepEqual(await exited, [1, null])
  assert.match(output(), /^FRONT_END: .*\nDEADLINE_MS: .*\n$/)
})
