import assert from 'node:assert/strict'
import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import fs, { readdirSync, readFileSync, rmSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { constants } from 'node:http2'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { parse } from 'content-disposition'
import * as fc from 'fast-check'
import { hosts, serveHttp2 } from '#testing/hosts'
import { exchange, openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { scratchFolder, startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { catchErrors } from './catch-errors.ts'
import { sendUpload } from './download.ts'
import { Meter } from './meter.ts'
import { deleteUpload, saveUpload } from './store.ts'

const TYPE = 'multipart/form-data; boundary=B'
const POST = `POST /files HTTP/1.1\r\nHost: x\r\nContent-Type: ${TYPE}\r\n`
const part = (params, content = 'x') =>
  `--B\r\nContent-Disposition: form-data; ${params}\r\n\r\n${content}\r\n`
const file = (name, content) => part(`name="f"; filename="${name}"`, content)
const form = (...parts) => `${parts.join('')}--B--\r\n`
/** Long enough that the second file's start cannot be a delimiter's. */
const UNFINISHED = file('a') + file('b', 'The second file')
const post = (port, body, headers) =>
  request(port, '/files', {
    method: 'POST',
    headers: { 'Content-Type': TYPE, ...headers },
    body: Buffer.from(body, 'latin1'),
  })

test('the server', async (t) => {
  const entry = new URL('./server.ts', import.meta.url)
  const { port, url, cwd, printed } = await startServer(t, entry)
  const folder = join(cwd, 'uploads')

  await t.test('names the cause of a refusal and keeps nothing', async () => {
    const good = file('good.txt')
    const base64 = 'filename="a"\r\nContent-Transfer-Encoding: BASE64'
    const charset = 'name="a"\r\nContent-Type: text/plain; charset=nope'
    for (const [status, cause, body, headers] of [
      [400, /is a path/, form(good, file('photos/'))],
      [400, /is a path/, form(file('..'))],
      [400, /not valid UTF-8/, form(file('caf\xe9.txt'))],
      [400, /control character/, form(file('a%0D%0Ab'))],
      [400, /control character/, form(part("filename*=UTF-8''%E2%80%AEa"))],
      [400, /over 255/, form(file('a'.repeat(256)))],
      [400, /check the quotes/, form(good, file('a"b.txt'))],
      [
        400,
        /name is missing/,
        form(part('name="f"\r\nContent-Type: application/octet-stream')),
      ],
      [400, /no file/, form(part('name="a"'))],
      [400, /not valid UTF-8/, form(good, part('name="a"', '\xe9'))],
      [415, /nope/, form(good, part(charset))],
      [400, /end of form/, good],
      [400, /end of form/, ''],
      [400, /Malformed/, form(good, '--B\r\n: \r\n\r\n', '--B\r\n: \r\n\r\n')],
      [400, /boundary/, good, { 'Content-Type': 'multipart/form-data' }],
      [413, /3 files/, form(good, good, good, good)],
      [413, /20 fields/, form(good, part('name="a"').repeat(21))],
      [413, /65536 bytes/, form(good, part('name="a"', 'x'.repeat(65537)))],
      [415, /multipart/, '{}', { 'Content-Type': 'application/json' }],
      [415, /Content-Encoding/, form(good), { 'Content-Encoding': 'GZIP' }],
      [415, /Transfer-Encoding/, form(part(base64))],
    ]) {
      const res = await post(port, body, headers)
      assert.match(res.text, cause)
      assert.equal(res.status, status)
      assert.deepEqual(readdirSync(folder), [])
    }
  })

  await t.test('sends 413 before an oversized body has ended', async () => {
    const big = file('big', 'x'.repeat(1_100_000))
    for (const rest of [
      'Content-Length: 9999999999\r\n\r\n',
      `Transfer-Encoding: Chunked\r\n\r\nffffff\r\n${big}`,
    ]) {
      const socket = await openSocket(t, port, POST + rest)
      assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/)
      assert.deepEqual(readdirSync(folder), [])
    }
  })

  await t.test('lets a client that reads only at the end see 413', async () => {
    const head = `${POST}Connection: close\r\nContent-Length: 20000000\r\n\r\n`
    const answer = await exchange(t, port, head + 'x'.repeat(20_000_000))
    assert.match(answer, /^HTTP\/1.1 413.*limit of 1000000 bytes\n$/s)
  })

  await t.test('returns the same names and bytes', async () => {
    for (const [name, size] of [
      ['my "best" résumé; it\'s 100%.pdf', 900_000],
      ['日本語 😀.html', 1],
      ['e\u0301 a%20b', 0],
    ]) {
      const bytes = randomBytes(size)
      const body = new FormData()
      body.append('file', new File([bytes], name, { type: 'text/html' }))
      const saved = await fetch(`${url}/files`, { method: 'POST', body })
      assert.equal((await saved.json())[0].name, name)
      const path = saved.headers.get('location')
      const { headers, body: got } = await request(port, path)
      const { type, parameters } = parse(headers['content-disposition'])
      assert.deepEqual([type, parameters.filename], ['attachment', name])
      assert.equal(headers['content-type'], 'application/octet-stream')
      assert.deepEqual(got, bytes)
      const head = await request(port, path, { method: 'HEAD' })
      assert.equal(head.headers['content-length'], String(size))
    }
  })

  await t.test('reads any letter case and skips an empty input', async () => {
    const empty = 'filename=""\r\nContent-Type: application/octet-stream'
    const body = form(file('a\\"b').toUpperCase(), part(empty, ''))
    const res = await post(port, body, {
      'Content-Type': 'Multipart/Form-Data; BOUNDARY="B"',
    })
    assert.deepEqual(
      JSON.parse(res.text).map(({ name }) => name),
      ['A"B'],
    )
  })

  await t.test('keeps the last part of a path', async () => {
    const long = `${'folder/'.repeat(40)}c.jpg`
    const body = form(
      ...['photos/a.jpg', 'C:\\Me\\b.jpg', long].map((name) => file(name)),
    )
    const names = JSON.parse((await post(port, body)).text).map((f) => f.name)
    assert.deepEqual(names, ['a.jpg', 'b.jpg', 'c.jpg'])
  })

  await t.test('takes the boundaries that clients send', async () => {
    for (const boundary of [
      '*****',
      '----=_Part_0',
      '~!@#$%^&',
      'a'.repeat(80),
    ]) {
      const body = form(file('a')).replaceAll('--B', () => `--${boundary}`)
      const type = `multipart/form-data;boundary=${boundary}`
      const res = await post(port, body, { 'Content-Type': type })
      assert.equal(res.status, 201, boundary)
    }
  })

  await t.test('does not count file inputs left empty', async () => {
    const empty = part(
      'filename=""\r\nContent-Type: application/octet-stream',
      '',
    )
    const res = await post(
      port,
      form(empty.repeat(4), file('a').repeat(3), empty),
    )
    assert.equal(res.status, 201)
    assert.equal(JSON.parse(res.text).length, 3)
  })

  await t.test('answers a wrong method with 405', async () => {
    for (const [method, path, allow] of [
      ['GET', '/files', 'POST'],
      ['PUT', `/files/${randomUUID()}`, 'DELETE, GET, HEAD'],
    ]) {
      const { status, headers } = await request(port, path, { method })
      assert.deepEqual([status, headers.allow], [405, allow])
    }
  })

  await t.test('delivers refusals through nginx', needsNginx, async (t) => {
    const nginx = await startNginx(t, `http://127.0.0.1:${port}`)
    const body = 'x'.repeat(8_000_000)
    assert.equal((await post(nginx.port, body)).status, 413)
    const lost = await request(nginx.port, '/nope', { method: 'POST', body })
    assert.equal(lost.status, 404)
  })

  await t.test('downloads nothing but stored files', async () => {
    const record = readdirSync(folder).find((name) => name.endsWith('.json'))
    for (const id of [randomUUID(), record, '../uploads', '..%2Fa', '']) {
      assert.equal((await request(port, `/files/${id}`)).status, 404)
    }
  })

  await t.test('answers every damaged form', async () => {
    const whole = form(file('a', 'one'), part('name="b"'), file('c', ''))
    const cut = fc.tuple(fc.nat(whole.length), fc.nat(12))
    const damaged = fc.asyncProperty(cut, async ([at, length]) => {
      const body = whole.slice(0, at) + whole.slice(at + length)
      assert.match(String((await post(port, body)).status), /^(201|400)$/)
    })
    await fc.assert(damaged, { numRuns: 150 })
  })

  await t.test('answers 500 when the disk fails', async () => {
    rmSync(folder, { recursive: true })
    for (const size of [1, 900_000]) {
      const res = await post(port, form(file('a', 'x'.repeat(size))))
      assert.equal(res.status, 500)
    }
    await printed(/ENOENT/)
  })
})

test('a client that leaves takes its finished files with it', async (t) => {
  const folder = scratchFolder(t)
  const outcome = Promise.withResolvers()
  const { port } = await serve(t, (req) => {
    saveUpload(req, folder).then(outcome.reject, outcome.resolve)
  })
  const start = `${POST}Content-Length: 9999\r\n\r\n${UNFINISHED}`
  const socket = await openSocket(t, port, start)
  while (readdirSync(folder).length < 2) await setImmediate()
  socket.destroy()
  assert.match((await outcome.promise).message, /cut short/)
  assert.deepEqual(readdirSync(folder), [])
})

test('a form exactly at every limit is stored', async (t) => {
  const folder = scratchFolder(t)
  const body = form(part('name="title"', 'abc'), file('a', 'content'))
  const limits = { maxFiles: 1, maxFields: 1, maxFieldBytes: 3 }
  const { port } = await serve(t, async (req, res) => {
    const exact = { ...limits, maxBytes: body.length }
    res.end(JSON.stringify(await saveUpload(req, folder, exact)))
  })
  const { files, fields } = JSON.parse((await post(port, body)).text)
  assert.deepEqual(fields, [['title', 'abc']])
  assert.equal(readFileSync(join(folder, files[0].id), 'utf8'), 'content')
})

test('a field is read in its charset, and a file is left alone', async (t) => {
  const folder = scratchFolder(t)
  const { port } = await serve(t, async (req, res) => {
    res.end(JSON.stringify(await saveUpload(req, folder)))
  })
  const labelled = (charset, bytes) =>
    part(`name="a"\r\nContent-Type: text/plain; charset=${charset}`, bytes)
  const content = '\r\nContent-Type: text/plain; charset=nope\r\n\r\n'
  const body = form(
    labelled('windows-1251', 'hello'),
    file('charset=a', content),
    labelled('"Windows-1251"', '\xe4\xe0'),
    labelled('windows-1252', '\x80'),
    part('name="a"', '\xef\xbf\xbd'),
  )
  const { files, fields } = JSON.parse((await post(port, body)).text)
  const values = fields.map(([, value]) => value)
  assert.deepEqual(values, ['hello', 'да', '€', '\ufffd'])
  assert.equal(files[0].name, 'charset=a')
  assert.equal(readFileSync(join(folder, files[0].id), 'latin1'), content)
})

test('what a killed process left is removed once it is a day old', async (t) => {
  const folder = scratchFolder(t)
  const [crashed, stored, arriving] = [1, 2, 3].map(() => randomUUID())
  const kept = [stored, `${stored}.json`, 'notes.part', `${arriving}.part`]
  for (const name of [`${crashed}.part`, `${crashed}.json`, ...kept]) {
    fs.writeFileSync(join(folder, name), '')
    if (!name.includes(arriving)) fs.utimesSync(join(folder, name), 1, 1)
  }
  const { port } = await serve(t, pieces(folder))
  const { text: id } = await post(port, form(file('a')))
  assert.deepEqual(
    readdirSync(folder).sort(),
    [...kept, id, `${id}.json`].sort(),
  )
})

test('parts are counted wherever the chunks break', async () => {
  const body = Buffer.from(form(file('a'), file('b', '\r\n-'), file('c', '')))
  for (let size = 1; size <= body.length; size++) {
    const meter = new Meter('B', body.length)
    for (let at = 0; at < body.length; at += size) {
      meter.write(body.subarray(at, at + size))
    }
    assert.equal(String(await buffer(meter.end())), `\r\n${body}`)
    assert.equal(meter.types.length, 3)
  }
})

/** The pieces alone: POST stores, and GET /<id> sends back. */
function pieces(folder, limits) {
  return catchErrors(async (req, res) => {
    if (req.method === 'POST') {
      res.end((await saveUpload(req, folder, limits)).files[0].id)
    } else {
      await sendUpload(req, res, folder, req.url.slice(1))
    }
  })
}
const posting = (body) => ({
  method: 'POST',
  headers: { 'content-type': TYPE },
  body,
})

for (const [name, host] of Object.entries(hosts)) {
  test(`a file goes up and comes back on ${name}`, async (t) => {
    const limits = { maxBytes: 500_000 }
    const { request } = await host(t, pieces(scratchFolder(t), limits))
    const content = 'x'.repeat(400_000)
    const saved = await request('/', posting(form(file('a', content))))
    assert.equal((await request(`/${saved.text}`)).text, content)
    const big = await request('/', posting(form(file('a', content.repeat(2)))))
    assert.equal(big.status, 413)
  })
}

test('a stored file that has lost bytes is not sent as whole', async (t) => {
  const folder = scratchFolder(t)
  const { request } = await serveHttp2(t, pieces(folder))
  const { text: id } = await request('/', posting(form(file('a', 'abcdef'))))
  fs.truncateSync(join(folder, id), 3)
  await assert.rejects(request(`/${id}`), /NGHTTP2_INTERNAL_ERROR/)
  fs.appendFileSync(join(folder, id), 'def and more')
  assert.equal((await request(`/${id}`)).text, 'abcdef')
})

test('an upload that is cut over HTTP/2 leaves nothing', async (t) => {
  for (const leave of [
    (stream) => stream.close(constants.NGHTTP2_CANCEL),
    (stream) => stream.destroy(),
    (stream) => stream.session.destroy(),
  ]) {
    const folder = scratchFolder(t)
    const outcome = Promise.withResolvers()
    const { session } = await serveHttp2(t, (req) => {
      saveUpload(req, folder).then(outcome.reject, outcome.resolve)
    })
    const stream = session.request({ ':method': 'POST', 'content-type': TYPE })
    stream.on('error', () => {}).write(UNFINISHED)
    while (readdirSync(folder).length < 2) await setImmediate()
    leave(stream)
    assert.equal((await outcome.promise).status, 400)
    assert.deepEqual(readdirSync(folder), [])
  }
})

test(
  'the reader alone lets urllib see a refusal',
  needs('python3'),
  async (t) => {
    const folder = scratchFolder(t)
    const { url } = await serve(t, (req, res) =>
      saveUpload(req, folder, { maxBytes: 9 }).catch(({ status }) =>
        res.writeHead(status).end(),
      ),
    )
    const headers = { 'Content-Type': TYPE }
    assert.equal((await urllib(t, url, { headers })).status, 413)
    assert.equal((await urllib(t, url)).status, 415)
  },
)

test('a body that other code has read is not blamed on the client', async (t) => {
  const listener = pieces(scratchFolder(t))
  const { port } = await serve(t, async (req, res) => {
    await buffer(req)
    await listener(req, res)
  })
  const { status, text } = await post(port, form(file('a')))
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test('success waits for the disk', {
  skip: process.platform === 'win32',
}, async (t) => {
  const folder = scratchFolder(t)
  const flushed = []
  const handle = await open(folder)
  t.after(() => handle.close())
  const { sync } = handle
  const { fsync } = fs
  t.mock.method(Object.getPrototypeOf(handle), 'sync', async function () {
    await sync.call(this)
    flushed.push(fs.fstatSync(this.fd).ino)
  })
  const streamSync = t.mock.method(fs, 'fsync', (fd, done) =>
    fsync(fd, (error) => {
      flushed.push(fs.fstatSync(fd).ino)
      done(error)
    }),
  )
  const { port } = await serve(t, (req, res) =>
    saveUpload(req, folder).then(
      ({ files }) => res.end(JSON.stringify([files[0].id, flushed])),
      ({ code }) => res.end(code),
    ),
  )
  const [id, seen] = JSON.parse((await post(port, form(file('a')))).text)
  const inode = (name) => fs.statSync(join(folder, name)).ino
  assert.deepEqual(seen, [id, `${id}.json`, '.'].map(inode))

  streamSync.mock.mockImplementation((_fd, done) =>
    done(Object.assign(new Error('The disk failed'), { code: 'EIO' })),
  )
  assert.equal((await post(port, form(file('b')))).text, 'EIO')
  assert.equal(readdirSync(folder).length, 2)
})

test('one file is stored, and deleted once with nothing left', async (t) => {
  const folder = join(scratchFolder(t), 'files')
  fs.mkdirSync(folder)
  const { port } = await serve(
    t,
    catchErrors(async (req, res) => {
      const { files } = await saveUpload(req, folder, { maxFiles: 1 })
      res.end(JSON.stringify(files[0]))
    }),
  )
  const two = await post(port, form(file('a'), file('b')))
  assert.deepEqual([two.status, two.text], [413, 'Send at most one file\n'])
  const { id, ...rest } = JSON.parse((await post(port, form(file('a')))).text)
  assert.deepEqual(rest, { name: 'a', bytes: 1 })

  for (const other of ['', `../files/${id}`, `${id}.json`, randomUUID()]) {
    assert.equal(await deleteUpload(folder, other), false)
  }
  assert.equal(readdirSync(folder).length, 2)
  const both = await Promise.all([1, 2].map(() => deleteUpload(folder, id)))
  assert.deepEqual(both.sort(), [false, true])
  assert.deepEqual(readdirSync(folder), [])
})
