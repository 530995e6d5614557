import assert from 'node:assert/strict'
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import express from 'express'
import { hosts, serveHttp2 } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { needs, urllib } from '#testing/programs'
import { booksApi } from './api.ts'
import { readJson } from './read-json.ts'
import { Shelf } from './shelf.ts'

const TYPE = 'application/json'
const book = (title) => JSON.stringify({ title, year: 1900 })
const utf16 = (json) => Buffer.from(json, 'utf16le')
const postHead = (framing) =>
  `POST /books HTTP/1.1\r\nHost: a\r\n` +
  `Content-Type: ${TYPE}\r\n${framing}\r\n\r\n`

async function start(t, options) {
  const served = await serve(t, booksApi(new Shelf(options)))
  async function call(method, path, body, extra) {
    const headers = { 'content-type': TYPE, ...extra }
    const res = await request(served.port, path, { method, body, headers })
    return { ...res, json: res.text && JSON.parse(res.text) }
  }
  const post = (body, charset) =>
    call('POST', '/books', body, {
      'content-type': charset ? `Application/JSON ; CHARSET=${charset}` : TYPE,
    })
  return { ...served, call, post }
}

test('UTF-8 is read, and any charset that the request names', async (t) => {
  const { post } = await start(t)
  const title = 'Café Война 源氏 📚 "[{": \\'
  const json = book(title)
  for (const [body, charset] of [
    ...['UTF8', '"utf-8"', "'utf-8'", '""'].map((charset) => [json, charset]),
    [`\ufeff${json}`],
    [utf16(json), 'utf-16le'],
    [utf16(`\ufeff${json}`), 'utf-16'],
    [utf16(json).swap16(), 'UTF-16BE'],
  ]) {
    assert.equal((await post(body, charset)).json.title, title, charset)
  }
  for (const charset of ['cp1252', 'ISO-8859-1', 'latin1']) {
    const body = Buffer.from(book('\xe9\x80'), 'latin1')
    assert.equal((await post(body, charset)).json.title, 'é€', charset)
  }
})

test('a body that cannot be trusted is refused by name', async (t) => {
  const { post, call } = await start(t)
  const cases = [
    [Buffer.from(book('é'), 'latin1'), undefined, 400, /not valid UTF-8/],
    [utf16(`\ufeff${book('a')}`), undefined, 400, /not valid UTF-8/],
    [utf16(book('a')).subarray(0, -1), 'utf-16', 400, /not valid utf-16/],
    [book('a'), 'ebcdic', 415, /ebcdic/],
    [book('a'), 'utf-32', 415, /utf-32/],
    ['{"id":9007199254740993}', undefined, 400, /9007199254740993 is too/],
    ['', undefined, 400, /empty/],
    ['{} {}', undefined, 400, /after JSON/],
    ['{"title":"a","\\u0074itle" :"b"}', undefined, 400, /title is repeated/],
    ['['.repeat(50_000) + ']'.repeat(50_000), undefined, 400, /32 levels/],
    [`"${'\\"'.repeat(49_000)}`, undefined, 400, /Unterminated/],
    [' '.repeat(100_001), undefined, 413, /100000 bytes/],
  ]
  for (const [body, charset, status, detail] of cases) {
    const res = await post(body, charset)
    assert.match(res.json.detail, detail)
    assert.equal(res.status, status)
  }
  const gzip = await call('POST', '/books', '', { 'content-encoding': 'GZIP' })
  assert.match(gzip.json.detail, /Content-Encoding/)
  assert.equal((await post(book('a').padEnd(100_000))).status, 201)
})

test('valid JSON of the wrong shape is 422, in few words', async (t) => {
  const { post } = await start(t)
  const deepest = '['.repeat(32) + ']'.repeat(32)
  for (const body of ['null', deepest, '[{"a":1},{"a":{"a":1}}]']) {
    assert.equal((await post(body)).status, 422)
  }
  const proto = await post('{"title":"a","year":1,"__proto__":{}}')
  assert.equal(proto.json.errors[0].field, '__proto__')
  const many = await post(JSON.stringify({ ...Array(5000).fill(0) }))
  assert.equal(many.json.errors.length, 20)
})

test('a client gets its 413 in the middle of an upload', async (t) => {
  const { url } = await start(t)
  const headers = { 'content-type': TYPE }
  const req = httpRequest(`${url}/books`, { method: 'POST', headers })
  req.write(' '.repeat(200_000))
  const [res] = await once(req, 'response')
  assert.match(await text(res), /100000 bytes/)
  req.destroy()
})

test('so does one that reads only after sending it all', async (t) => {
  const { port } = await start(t)
  const body = Buffer.alloc(20_000_000)
  const head = postHead(`Connection: close\r\nContent-Length: ${body.length}`)
  const socket = await openSocket(t, port, head)
  assert.ifError(await new Promise((done) => socket.write(body, done)))
  assert.match(await text(socket), /^HTTP\/1.1 413/)
})

test('a body that is cut short stores nothing', async (t) => {
  const { server, port, call } = await start(t)
  const arrived = once(server, 'request')
  const head = postHead('Content-Length: 99')
  const socket = await openSocket(t, port, head + book('a'))
  const [, res] = await arrived
  socket.destroy()
  await once(res, 'close')
  assert.deepEqual((await call('GET', '/books')).json.books, [])
})

test('If-Match lets one of many writers win', async (t) => {
  const { post, call } = await start(t)
  const { text: asRead, headers } = await post(book('a'))
  const put = async (tag) =>
    (await call('PUT', '/books/1', asRead, { 'if-match': tag })).status
  const first = headers.etag
  const statuses = await Promise.all([first, first, first].map(put))
  assert.deepEqual(statuses.sort(), [200, 412, 412])
  const { etag } = (await call('GET', '/books/1')).headers
  assert.equal(await put(`W/${etag}`), 412)
  assert.equal(await put(etag.slice(1, -1)), 400)
  assert.equal(await put(`"9", ${etag}`), 200)
  const stale = await call('DELETE', '/books/1', '', { 'if-match': etag })
  assert.equal(stale.status, 412)
})

test('paging survives a delete, and limits are enforced', async (t) => {
  const { post, call } = await start(t, { maxBooks: 3 })
  for (const title of 'abc') await post(book(title))
  assert.equal((await post(book('d'))).status, 409)
  const { next } = (await call('GET', '/books?limit=2')).json
  await call('DELETE', '/books/2')
  assert.deepEqual((await call('GET', next)).json, {
    books: [{ id: 3, title: 'c', year: 1900 }],
    next: null,
  })
  for (const query of [
    'limit=0',
    'limit=101',
    'after=',
    'after=1&after=2',
    'page=2',
  ]) {
    const { status, json } = await call('GET', `/books?${query}`)
    assert.equal(status, 400)
    assert.equal(json.errors[0].field, query.split('=')[0])
  }
})

test('wrong paths and methods get problems too', async (t) => {
  const { call } = await start(t)
  assert.equal((await call('GET', '/nothing')).status, 404)
  assert.equal((await call('HEAD', '/books/1')).status, 404)
  assert.equal((await call('GET', '/books/%')).status, 400)
  const { status, headers } = await call('PATCH', '/books/1')
  assert.deepEqual([status, headers.allow], [405, 'DELETE, GET, HEAD, PUT'])
  const long = await call('GET', `/books/${'1'.repeat(101)}`)
  assert.equal(long.json.detail, 'No such book')
})

test('If-None-Match spares a read and stops a write', async (t) => {
  const { post, call } = await start(t)
  const { etag } = (await post(book('a'))).headers
  for (const [method, headers, status] of [
    ['GET', { 'if-none-match': etag }, 304],
    ['HEAD', { 'if-none-match': `"x", W/${etag}` }, 304],
    ['GET', { 'if-none-match': '*' }, 304],
    ['GET', { 'if-none-match': '"x"' }, 200],
    ['GET', { 'if-none-match': etag, 'if-match': '"x"' }, 412],
    ['PUT', { 'if-none-match': '*' }, 412],
    ['PUT', { 'if-none-match': etag, 'if-match': '*' }, 412],
    ['DELETE', { 'if-none-match': etag }, 412],
    ['DELETE', { 'if-none-match': '"x"' }, 204],
  ]) {
    const body = method === 'PUT' ? book('b') : undefined
    const res = await call(method, '/books/1', body, headers)
    assert.equal(res.status, status, `${method} ${JSON.stringify(headers)}`)
    if (status !== 304) continue
    assert.equal(res.headers.etag, etag)
    assert.equal(res.headers['cache-control'], 'no-cache, no-transform')
  }
})

test('an ETag from before a restart fits no other book', async (t) => {
  const { etag } = (await (await start(t)).post(book('a'))).headers
  const { post, call } = await start(t)
  await post(book('b'))
  const read = await call('GET', '/books/1', '', { 'if-none-match': etag })
  assert.equal(read.json.title, 'b')
  const write = await call('PUT', '/books/1', book('c'), { 'if-match': etag })
  assert.equal(write.status, 412)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`addresses, HEAD and refusals are right on ${name}`, async (t) => {
    const { request, prefix } = await host(t, booksApi(new Shelf()))
    const headers = { 'content-type': TYPE }
    const post = (body) => request('/books', { method: 'POST', headers, body })
    const created = await post(book('é'))
    assert.equal(created.headers.location, `${prefix}/books/1`)
    const head = await request('/books/1', { method: 'HEAD' })
    assert.equal(Number(head.headers['content-length']), created.body.length)
    await post(book('b'))
    const { next } = JSON.parse((await request('/books?limit=1')).text)
    assert.equal(next, `${prefix}/books?after=1&limit=1`)
    assert.equal((await post(' '.repeat(200_000))).status, 413)
  })
}

test('a body that express.json() has read is named', async (t) => {
  const app = express().use(express.json(), booksApi(new Shelf()))
  const { port } = await serve(t, app)
  const { status, text } = await request(port, '/books', {
    method: 'POST',
    headers: { 'content-type': TYPE },
    body: book('a'),
  })
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test(
  'the reader alone lets urllib see a refusal',
  needs('python3'),
  async (t) => {
    const { url } = await serve(t, (req, res) =>
      readJson(req).catch(({ status }) => res.writeHead(status).end()),
    )
    const headers = { 'Content-Type': TYPE }
    assert.equal((await urllib(t, url, { headers })).status, 413)
    assert.equal((await urllib(t, url)).status, 415)
  },
)

test('refusals get through nginx', needsNginx, async (t) => {
  const { port } = await startNginx(t, (await start(t)).url)
  const headers = { 'content-type': TYPE }
  const options = { method: 'POST', headers, body: Buffer.alloc(8_000_000) }
  assert.equal((await request(port, '/books', options)).status, 413)
  assert.equal((await request(port, '/books/1', options)).status, 405)
})

test('a body that is cut over HTTP/2 is not read as whole', async (t) => {
  const outcome = Promise.withResolvers()
  const { session } = await serveHttp2(t, (req) => {
    readJson(req).then(outcome.reject, outcome.resolve)
    req.once('data', () => session.destroy())
  })
  const stream = session.request({ ':method': 'POST', 'content-type': TYPE })
  stream.on('error', () => {}).write('12')
  assert.match((await outcome.promise).message, /cut short/)
})

test("a failed route's headers stay off the 500", async (t) => {
  t.mock.method(console, 'error', () => {})
  const shelf = new Shelf()
  // JSON cannot hold a BigInt, so this fails once Location has been set.
  shelf.add = () => ({ book: { id: 1n }, version: 1 })
  const { port } = await serve(t, booksApi(shelf))
  const { status, headers } = await request(port, '/books', {
    method: 'POST',
    headers: { 'content-type': TYPE },
    body: book('a'),
  })
  assert.deepEqual([status, headers.location], [500, undefined])
})
