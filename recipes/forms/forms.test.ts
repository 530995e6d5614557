import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import express from 'express'
import * as fc from 'fast-check'
import { frameworks, hosts, serveHttp2 } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { guestbook } from './guestbook.ts'
import { readForm } from './read-form.ts'
import { sameOrigin } from './same-origin.ts'

const TYPE = 'application/x-www-form-urlencoded'
const GOOD = 'name=a&message=b'
const entry = new URL('./server.ts', import.meta.url)
const posting = (headers, body = GOOD) => ({
  method: 'POST',
  headers: { 'content-type': TYPE, ...headers },
  body,
})

async function start(t, listener = sameOrigin(guestbook())) {
  const served = await serve(t, listener)
  return {
    ...served,
    page: async () => (await request(served.port, '/')).text,
    post: (body, extra) => {
      const headers = { 'content-type': TYPE, ...extra }
      return request(served.port, '/', { method: 'POST', body, headers })
    },
    begin: (framing) => {
      const lines = ['POST / HTTP/1.1', 'Host: a', `Content-Type: ${TYPE}`]
      const head = [...lines, ...framing, '', ''].join('\r\n')
      return openSocket(t, served.port, head)
    },
  }
}

test('any text survives, escaped or typed raw', async (t) => {
  const { post } = await start(t, async (req, res) => {
    res.end(JSON.stringify([...(await readForm(req))]))
  })
  const read = async (body) => JSON.parse((await post(body)).text)
  const value = fc.string({ unit: 'grapheme' })
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(value, value)), async (pairs) => {
      assert.deepEqual(await read(String(new URLSearchParams(pairs))), pairs)
    }),
  )
  assert.deepEqual(await read('\ufeffa=Zoë %c3%a9 100%&&b=x=%2541&c'), [
    ['a', 'Zoë é 100%'],
    ['b', 'x=%41'],
    ['c', ''],
  ])
})

test('a form is read in the charset that it names', async (t) => {
  const { post } = await start(t, async (req, res) => {
    res.end((await readForm(req)).get('a'))
  })
  for (const [charset, escaped, expected] of [
    ['windows-1251', 'hello', 'hello'],
    ['windows-1251', '%E4%E0', 'да'],
    ['ISO-8859-1', 'Zo%EB', 'Zoë'],
  ]) {
    const headers = { 'content-type': `${TYPE}; charset=${charset}` }
    assert.equal((await post(`a=${escaped}`, headers)).text, expected)
  }
})

test('what cannot be read is refused by name', async (t) => {
  const { post, page } = await start(t)
  const cases = [
    ['name=%E9', {}, 400, /"name" is not valid UTF-8/],
    [
      Buffer.from('message=é', 'latin1'),
      {},
      400,
      /"message" is not valid UTF-8/,
    ],
    [Buffer.from(GOOD, 'utf16le'), {}, 400, /not text/],
    [`${GOOD}&name=c`, {}, 400, /more than once/],
    ['a&'.repeat(101), {}, 413, /100 fields/],
    [GOOD, { 'content-type': `${TYPE}; charset=nope` }, 415, /nope/],
    [GOOD, { 'content-type': 'multipart/form-data' }, 415, /urlencoded/],
    [GOOD, { 'content-encoding': 'gzip' }, 415, /gzip/],
  ]
  for (const [body, headers, status, message] of cases) {
    const res = await post(body, headers)
    assert.match(res.text, message)
    assert.equal(res.status, status)
  }
  assert.doesNotMatch(await page(), /<article>/)
})

test('headers count in any letter case', async (t) => {
  const { post } = await start(t)
  const cases = [
    [{ 'content-type': `${TYPE.toUpperCase()} ;Charset="UTF8"` }, 303],
    [{ 'sec-fetch-site': 'Same-Origin', origin: 'https://proxy.example' }, 303],
    [{ 'sec-fetch-site': 'none' }, 303],
    [{ 'sec-fetch-site': 'SAME-SITE' }, 403],
    [{ origin: 'HTTP://A.example', host: 'a.EXAMPLE' }, 303],
    [{ origin: 'http://a.example:81', host: 'a.example' }, 403],
    [{ origin: 'null' }, 403],
  ]
  for (const [headers, status] of cases) {
    assert.equal((await post(GOOD, headers)).status, status)
  }
})

test('lengths count code points, and old entries go', async (t) => {
  const { post, page } = await start(t)
  const named = (count) => post(`name=${'📚'.repeat(count)}&message=b`)
  assert.match((await named(51)).text, /at most 50 characters, not 51/)
  for (let n = 0; n < 51; n++) await named(50)
  assert.equal((await page()).match(/<article>/g).length, 50)
})

test('413 reaches a client that is still uploading', async (t) => {
  const { begin } = await start(t)
  const socket = await begin([
    'Connection: close',
    'Transfer-Encoding: chunked',
  ])
  socket.write(`1000000\r\n${'a'.repeat(70_000)}`)
  await once(socket, 'readable')
  const rest = `${'a'.repeat(0x1000000 - 70_000)}\r\n0\r\n\r\n`
  assert.ifError(await new Promise((sent) => socket.write(rest, sent)))
  assert.match(await text(socket), /^HTTP\/1.1 413.*limit is 65536 bytes\n$/s)
})

test('half a post is not saved', async (t) => {
  const { server, begin, page } = await start(t)
  const arrived = once(server, 'request')
  const socket = await begin(['Content-Length: 99'])
  const [, res] = await arrived
  socket.end(GOOD)
  await once(res, 'close')
  assert.doesNotMatch(await page(), /<article>/)
})

test('a form that is all ASCII may carry another label', async (t) => {
  const { post, page } = await start(t)
  for (const charset of ['ISO-8859-1', 'us-ascii', 'windows-1251']) {
    const headers = { 'content-type': `${TYPE}; charset=${charset}` }
    const res = await post(`name=${charset}&message=a+%2B%0D%0Ab`, headers)
    assert.equal(res.status, 303)
    assert.ok((await page()).includes(`${charset}</h2><p dir="auto">a +\r\nb`))
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`the page posts to itself on ${name}`, async (t) => {
    const { request, prefix, url } = await host(t, sameOrigin(guestbook()))
    assert.ok((await request('/')).text.includes(`action="${prefix}/"`))
    const { status, headers } = await request('/', posting({ origin: url }))
    assert.deepEqual([status, headers.location], [303, `${prefix}/`])
    const other = posting({ origin: 'http://other.example' })
    assert.equal((await request('/', other)).status, 403)
    const big = posting({}, 'a'.repeat(200_000))
    assert.equal((await request('/', big)).status, 413)
  })
}

for (const [name, framework] of Object.entries(frameworks)) {
  test(`${name} gets posts from trusted origins only`, async (t) => {
    const app = await framework(() => ({ body: 'app' }))
    const trustedOrigins = ['https://shop.example']
    const { port } = await serve(t, sameOrigin(app, { trustedOrigins }))
    for (const [origin, status] of [
      ['https://shop.example', 200],
      ['http://shop.example', 403],
      ['https://shop.example.test', 403],
    ]) {
      const headers = { origin, 'sec-fetch-site': 'cross-site' }
      const res = await request(port, '/', { method: 'POST', headers })
      assert.equal(res.status, status, origin)
    }
  })
}

test(
  'behind nginx, either setting lets its own page in',
  needsNginx,
  async (t) => {
    const own = 'http://shop.example:8080'
    for (const [TRUSTED_ORIGINS, directives, expected] of [
      ['', '', 403],
      [`https://a.example, ${own}/`, '', 303],
      ['', 'proxy_set_header Host $http_host;', 303],
    ]) {
      const { port } = await startServer(t, entry, { env: { TRUSTED_ORIGINS } })
      const nginx = await startNginx(t, `http://127.0.0.1:${port}`, directives)
      const postFrom = (origin) =>
        request(nginx.port, '/', posting({ origin, host: new URL(own).host }))
      assert.equal((await postFrom(own)).status, expected)
      assert.equal((await postFrom('http://other.example')).status, 403)
    }
  },
)

test('a trusted origin without its scheme stops the start', async (t) => {
  const env = { TRUSTED_ORIGINS: 'shop.example' }
  await assert.rejects(startServer(t, entry, { env }), /is not an origin/)
})

test('a wrong method is 405 on every page', async (t) => {
  const { port } = await start(t)
  for (const [path, allow] of [
    ['/', 'GET, HEAD, POST'],
    ['/broken', 'GET, HEAD'],
  ]) {
    const { status, headers } = await request(port, path, { method: 'PUT' })
    assert.deepEqual([status, headers.allow], [405, allow])
  }
})

test(
  'each piece alone lets urllib see a refusal',
  needs('python3'),
  async (t) => {
    const { url } = await serve(
      t,
      sameOrigin((req, res) =>
        readForm(req).catch(({ status }) => res.writeHead(status).end()),
      ),
    )
    for (const [headers, status] of [
      [{}, 413],
      [{ 'Content-Type': 'text/plain' }, 415],
      [{ Origin: 'http://other.example' }, 403],
    ]) {
      assert.equal((await urllib(t, url, { headers })).status, status)
    }
  },
)

test('a body that express.urlencoded() has read is named', async (t) => {
  const { post } = await start(
    t,
    express().use(express.urlencoded(), guestbook()),
  )
  const res = await post(GOOD)
  assert.equal(res.status, 500)
  assert.match(res.text, /already been read/)
})

test('a post that is cut over HTTP/2 is no fault of ours', async (t) => {
  const outcome = Promise.withResolvers()
  const { session } = await serveHttp2(t, (req) => {
    readForm(req).then(outcome.reject, outcome.resolve)
    req.once('data', () => session.destroy())
  })
  const stream = session.request({ ':method': 'POST', 'content-type': TYPE })
  stream.on('error', () => {}).write(GOOD)
  assert.equal((await outcome.promise).status, 400)
})
