import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { test } from 'node:test'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { frameworks, hosts, serveHttp2 } from '#testing/hosts'
import { exchange, open, openSocket, request, serve } from '#testing/http'
import { scratchFolder, startServer } from '#testing/process'
import { curl, needs } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { compress } from '../gzip/compress.ts'
import { mount } from '../subrouters/mount.ts'
import { staticFiles } from './static-files.ts'

const DATE = 'Sun, 06 Nov 1994 08:49:37 GMT'
const EARLIER = 'Sun, 06 Nov 1994 08:49:36 GMT'
const DIGITS = '0123456789'
const NO_RANGE = 'Range Not Satisfiable\n'
const unix = { skip: process.platform === 'win32' }

async function start(t, files, prefix) {
  const root = join(scratchFolder(t), 'public')
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true })
    fs.writeFileSync(join(root, name), content)
    fs.utimesSync(join(root, name), new Date(DATE), new Date(DATE))
  }
  const site = staticFiles((_, res) => res.writeHead(404).end(), {
    root,
    prefix,
  })
  const events = new EventEmitter()
  let busy = 0
  const { port } = await serve(t, async (req, res) => {
    busy++
    await site(req, res)
    if (--busy === 0) events.emit('idle')
  })
  const get = (path, headers, method) =>
    request(port, path, { headers, method })
  const idle = async () => busy > 0 && once(events, 'idle')
  return { root, site, port, get, idle }
}

test('conditions are weighed in the order of RFC 9110', async (t) => {
  const { get } = await start(t, { a: DIGITS })
  const { etag } = (await get('/a')).headers
  const range = 'bytes=0-1'
  for (const [status, headers] of [
    [304, { 'If-None-Match': etag }],
    [304, { 'If-None-Match': `"a,b", W/${etag}` }],
    [304, { 'If-None-Match': '*', range: 'bytes=99-' }],
    [304, { 'If-None-Match': etag, 'If-Modified-Since': EARLIER }],
    [200, { 'If-None-Match': '"old"', 'If-Modified-Since': DATE }],
    [304, { 'If-Modified-Since': DATE }],
    [304, { 'If-Modified-Since': DATE.toLowerCase() }],
    [304, { 'If-Modified-Since': 'Sunday, 06-Nov-94 08:49:37 GMT' }],
    [304, { 'If-Modified-Since': 'Sun Nov  6 08:49:37 1994' }],
    [200, { 'If-Modified-Since': EARLIER }],
    [200, { 'If-Modified-Since': '2999' }],
    [200, { 'If-Match': '*' }],
    [200, { 'If-Match': etag, 'If-Unmodified-Since': EARLIER }],
    [412, { 'If-Match': `W/${etag}` }],
    [412, { 'If-Match': '"old"', 'If-None-Match': etag }],
    [412, { 'If-Unmodified-Since': EARLIER }],
    [200, { 'If-Unmodified-Since': DATE }],
    [200, { 'If-Unmodified-Since': 'soon' }],
    [206, { range, 'If-Range': etag }],
    [206, { range, 'If-Range': DATE }],
    [200, { range, 'If-Range': `W/${etag}` }],
    [200, { range, 'If-Range': EARLIER }],
    [200, { range, 'If-Range': 'Mon, 07 Nov 1994 08:49:37 GMT' }],
    [200, { range: 'bytes=99-', 'If-Range': '"old"' }],
  ]) {
    const res = await get('/a', headers)
    assert.equal(res.status, status, JSON.stringify(headers))
    assert.equal(res.headers.etag, etag)
    const bodies = { 200: DIGITS, 206: '01', 412: 'Precondition Failed\n' }
    assert.equal(res.text, bodies[status] ?? '')
  }
})

test('ranges are cut to fit, refused or ignored', async (t) => {
  const { get } = await start(t, { a: DIGITS, empty: '' })
  for (const [path, range, ...expected] of [
    ['/a', 'bytes=0-0', 206, '0', 'bytes 0-0/10'],
    ['/a', 'BYTES=7-', 206, '789', 'bytes 7-9/10'],
    ['/a', 'bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['/a', 'bytes=-99', 206, DIGITS, 'bytes 0-9/10'],
    ['/a', `bytes=8-${'9'.repeat(400)}`, 206, '89', 'bytes 8-9/10'],
    ['/a', 'bytes=50-60, 1-2', 206, '12', 'bytes 1-2/10'],
    ['/a', 'bytes=10-', 416, NO_RANGE, 'bytes */10'],
    ['/a', 'bytes=-0', 416, NO_RANGE, 'bytes */10'],
    ['/a', 'bytes=0-1,4-5', 200, DIGITS, undefined],
    ['/a', 'bytes=5-2', 200, DIGITS, undefined],
    ['/a', 'bytes=x', 200, DIGITS, undefined],
    ['/a', 'lines=0-1', 200, DIGITS, undefined],
    ['/empty', 'bytes=0-', 416, NO_RANGE, 'bytes */0'],
    ['/empty', 'bytes=-1', 200, '', undefined],
  ]) {
    const { status, text, headers } = await get(path, { range })
    assert.deepEqual([status, text, headers['content-range']], expected, range)
  }
})

test('HEAD has the headers of a whole GET, and POST gets 405', async (t) => {
  const { get } = await start(t, { 'a.CSS': DIGITS })
  const whole = await get('/a.CSS')
  const head = await get('/a.CSS', { range: 'bytes=0-1' }, 'HEAD')
  assert.equal(head.status, 200)
  assert.deepEqual({ ...head.headers, date: 0 }, { ...whole.headers, date: 0 })
  assert.equal(head.headers['content-type'], 'text/css; charset=utf-8')
  assert.equal((await get('/a.CSS', {}, 'POST')).headers.allow, 'GET, HEAD')
  assert.equal((await get('/api', {}, 'POST')).status, 404)
})

test('each compressed sibling is a version of its own', async (t) => {
  const bodies = {
    br: brotliCompressSync(DIGITS),
    gzip: gzipSync(DIGITS),
    undefined: Buffer.from(DIGITS),
  }
  const files = { a: DIGITS, 'a.br': bodies.br, 'a.gz': bodies.gzip }
  const { get } = await start(t, files)
  const tags = new Set()
  for (const [accepted, coding] of [
    ['GZIP', 'gzip'],
    ['gzip, deflate, br', 'br'],
    ['gzip;q=0.5, br', 'br'],
    ['br;q=0, *', 'gzip'],
    ['gzip;q=0.5, identity', undefined],
    ['zstd', undefined],
  ]) {
    const { headers, body } = await get('/a', { 'Accept-Encoding': accepted })
    assert.equal(headers['content-encoding'], coding, accepted)
    assert.equal(headers.vary, 'Accept-Encoding')
    assert.deepEqual(body, bodies[coding])
    tags.add(headers.etag)
  }
  assert.equal(tags.size, 3)
})

test('a compressed copy older than its file is not sent', async (t) => {
  const { get, root } = await start(t, { a: DIGITS, 'a.gz': gzipSync(DIGITS) })
  for (const [fileTime, copyTime, coding] of [
    [10.5, 11, 'gzip'],
    [10.5, 10.5, 'gzip'],
    [10.5, 10, 'gzip'],
    [10.5, 10.25, undefined],
    [11, 10, undefined],
  ]) {
    fs.utimesSync(join(root, 'a'), fileTime, fileTime)
    fs.utimesSync(join(root, 'a.gz'), copyTime, copyTime)
    const { headers } = await get('/a', { 'Accept-Encoding': 'gzip' })
    assert.equal(headers['content-encoding'], coding)
  }
})

test('a compressed copy that is made later is found', async (t) => {
  const { get, root } = await start(t, { a: DIGITS })
  const coding = async () =>
    (await get('/a', { 'Accept-Encoding': 'gzip' })).headers['content-encoding']
  assert.equal(await coding(), undefined)
  fs.writeFileSync(join(root, 'a.gz'), gzipSync(DIGITS))
  await t.waitFor(async () => assert.equal(await coding(), 'gzip'), {
    timeout: 10_000,
  })
})

test('a root that is a link is followed when it moves', unix, async (t) => {
  const { get, root } = await start(t, { '../one/a': '1', '../two/a': '2' })
  fs.symlinkSync('../one/a', join(root, '../two/old'))
  for (const [release, text] of Object.entries({ one: '1', two: '2' })) {
    fs.rmSync(root, { force: true })
    fs.symlinkSync(release, root)
    assert.equal((await get('/a')).text, text)
  }
  assert.equal((await get('/old')).status, 404)
})

test("a folder's redirect is not kept for good", async (t) => {
  const { get } = await start(t, { 'docs/index.html': 'Docs' })
  const { status, headers } = await get('/docs')
  assert.deepEqual([status, headers['cache-control']], [308, 'no-cache'])
})

test('any file name works, decoded once', unix, async (t) => {
  const names = [
    'a b',
    'it\'s "x"',
    'café 日本',
    '100%',
    '%2e',
    'a+b?#',
    'a..b',
  ]
  const files = Object.fromEntries(names.map((name) => [name, name]))
  const { get, port } = await start(t, files, '/s/')
  for (const name of names) {
    assert.equal((await get(`/s/${encodeURIComponent(name)}?v=1`)).text, name)
  }
  assert.equal((await get(`http://127.0.0.1:${port}/s/a..b`)).text, 'a..b')
  assert.equal((await get('/sa..b')).status, 404)
  const raw = 'GET /s/café%20日本 HTTP/1.0\r\n\r\n'
  assert.match(await exchange(t, port, raw), /^HTTP\/1.1 400|café 日本$/)
})

test('nothing hidden or outside the root is served', unix, async (t) => {
  const { get, root } = await start(t, {
    '../public-old/a': 'secret',
    '.env': 'secret',
    '.git/index.html': 'secret',
    '.well-known/.a': 'secret',
    '.well-known/a': 'open',
    'docs/index.html': 'docs',
    'bare/a': 'open',
  })
  for (const [link, target] of Object.entries({
    out: '../public-old',
    env: '.env',
    loop: 'loop',
    'bare/a.gz': '../.env',
    alias: 'bare/a',
  })) {
    fs.symlinkSync(target, join(root, link))
  }
  execFileSync('mkfifo', [join(root, 'pipe')])
  const expected = {
    200: '/.well-known/a /alias /bare/a /docs/',
    308: '/docs',
    404: `/../public-old/a /%2e%2e/public-old/a /.env /%2Eenv /.git /.git/ /env
      /.well-known/.a /out/a /loop /pipe /bare /bare/ /bare/a/ /bare/a%00 /
      /% /%ff /..%2Fpublic-old/a /..%5Ca /\\docs /bare%2Fa
      //docs /${'a'.repeat(5000)}`,
  }
  for (const [status, paths] of Object.entries(expected)) {
    for (const path of paths.split(/\s+/)) {
      const res = await get(path, { 'Accept-Encoding': 'gzip' })
      assert.equal(res.status, Number(status), path)
      assert.doesNotMatch(res.text, /secret/)
    }
  }
  assert.equal((await get('/docs?a=1')).headers.location, '/docs/?a=1')
})

test('a file that shrinks cuts the download', async (t) => {
  const { port, root } = await start(t, { big: '' })
  fs.truncateSync(join(root, 'big'), 2 ** 27)
  const res = await open(port, '/big', {
    headers: { connection: 'keep-alive' },
  })
  fs.truncateSync(join(root, 'big'), 0)
  await assert.rejects(buffer(res), { code: 'ECONNRESET' })
})

test('a thousand aborted downloads leave no descriptor', unix, async (t) => {
  const { port, root, idle } = await start(t, { big: '' })
  fs.truncateSync(join(root, 'big'), 2 ** 27)
  const { ino, dev } = fs.statSync(join(root, 'big'))
  const held = () =>
    fs.readdirSync('/dev/fd').filter((fd) => {
      try {
        const stats = fs.fstatSync(Number(fd))
        return stats.ino === ino && stats.dev === dev
      } catch {
        return false // The listing's own descriptor, closed by now.
      }
    }).length
  const GET = 'GET /big HTTP/1.1\r\nHost: x\r\n\r\n'

  // Pipelined requests wait their turn, and their responses never close.
  const stalled = await openSocket(t, port, GET.repeat(3))
  await once(stalled, 'readable')
  assert.ok(held() > 0)
  stalled.destroy()

  async function abort(whileSending) {
    const socket = await openSocket(t, port, GET)
    if (whileSending) await once(socket, 'data')
    socket.destroy()
  }
  for (let round = 0; round < 50; round++) {
    await Promise.all(Array.from({ length: 20 }, (_, i) => abort(i % 4 > 0)))
  }
  await request(port, '/big', { method: 'HEAD' })
  await idle()
  assert.equal(held(), 0)
})

test('a ConfigMap volume is served through its links', unix, async (t) => {
  const { get, root } = await start(t, {
    '..2026_01_01/a.txt': 'a',
    '..2026_01_01/docs/index.html': 'docs',
  })
  fs.symlinkSync('..2026_01_01', join(root, '..data'))
  fs.symlinkSync('..data/a.txt', join(root, 'a.txt'))
  fs.symlinkSync('..data/docs', join(root, 'docs'))
  assert.equal((await get('/a.txt')).text, 'a')
  assert.equal((await get('/docs/')).text, 'docs')
  assert.equal((await get('/..data/a.txt')).status, 404)
})

test('under a fixed date, an edit of the same length gets a new ETag', async (t) => {
  for (const size of [10, 2 ** 25 + 1]) {
    const { get, root } = await start(t, { a: Buffer.alloc(size) })
    const path = join(root, 'a')
    const changed = () => fs.statSync(path, { bigint: true }).ctimeNs
    const before = changed()
    const { etag } = (await get('/a', {}, 'HEAD')).headers
    const ask = () => get('/a', { 'If-None-Match': etag }, 'HEAD')
    assert.equal((await ask()).status, 304)
    // The file system's clock moves in steps.
    while (changed() === before) {
      fs.writeFileSync(path, 'x', { flag: 'r+' })
      fs.utimesSync(path, new Date(DATE), new Date(DATE))
    }
    assert.equal((await ask()).status, 200)
  }
})

test('two servers give the same content the same ETag', async (t) => {
  const one = await start(t, { a: DIGITS })
  const other = await start(t, { a: DIGITS })
  fs.utimesSync(join(other.root, 'a'), 1, 1)
  const { etag } = (await one.get('/a')).headers
  assert.equal((await other.get('/a', { 'If-None-Match': etag })).status, 304)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`files, ranges and redirects work on ${name}`, async (t) => {
    const big = Buffer.alloc(1_000_000, DIGITS)
    const { site } = await start(t, { big, 'docs/index.html': 'docs' })
    const { request, prefix } = await host(t, site)
    assert.deepEqual((await request('/big')).body, big)
    const headers = { range: 'bytes=3-4' }
    assert.equal((await request('/big', { headers })).text, '34')
    assert.equal((await request('/big', { method: 'HEAD' })).status, 200)
    const { location } = (await request('/docs?a=1')).headers
    assert.equal(location, `${prefix}/docs/?a=1`)
  })
}

test('a mount path gets its slash, like any folder', async (t) => {
  const { site } = await start(t, { 'index.html': 'home' })
  for (const { port } of [
    await hosts['a mount path in Express'](t, site),
    await serve(t, mount(assert.fail, { '/app': site })),
  ]) {
    assert.equal(
      (await request(port, '/app?a=/')).headers.location,
      '/app/?a=/',
    )
    assert.equal((await request(port, '/app/')).text, 'home')
  }
})

for (const [name, framework] of Object.entries(frameworks)) {
  test(`${name} gets the paths that no file can have`, async (t) => {
    const { root } = await start(t, { a: DIGITS })
    const app = await framework(() => ({ body: 'app' }))
    const { port } = await serve(t, staticFiles(app, { root }))
    for (const path of ['/api/bands/AC%2FDC', '/api/a%5Cb']) {
      assert.equal((await request(port, path)).text, 'app')
    }
    assert.equal((await request(port, '/a')).text, DIGITS)
  })
}

test('a file that grows sends only what was promised', async (t) => {
  const { site, root } = await start(t, { big: '' })
  const size = 2 ** 22
  fs.truncateSync(join(root, 'big'), size)
  const stream = await (await serveHttp2(t, site)).open('/big')
  fs.appendFileSync(join(root, 'big'), 'more')
  assert.equal((await buffer(stream)).length, size)
})

test('a file that shrinks fails in HTTP/1.0', needs('curl'), async (t) => {
  const { site, root } = await start(t, { 'big.txt': '' })
  const path = join(root, 'big.txt')
  fs.truncateSync(path, 2 ** 27)
  // Compression takes away the length, so only the close tells the client.
  const compressed = compress(site)
  const { url } = await serve(t, (req, res) => {
    const { write } = req.socket
    req.socket.write = (...args) => {
      fs.truncateSync(path, 0)
      return write.apply(req.socket, args)
    }
    return compressed(req, res)
  })
  const args = ['-0', '-H', 'Accept-Encoding: gzip', '-o', join(root, 'got')]
  assert.equal((await curl(t, ...args, `${url}/big.txt`)).code, 56)
})

test('in HTTP/2, either side can break off a download', async (t) => {
  const { site, root } = await start(t, { big: '' })
  fs.truncateSync(join(root, 'big'), 2 ** 27)
  const handled = []
  const { open } = await serveHttp2(t, (req, res) =>
    handled.push(site(req, res)),
  )
  const left = await open('/big')
  left.destroy()
  await Promise.all(handled)

  const shrunk = await open('/big')
  fs.truncateSync(join(root, 'big'), 0)
  await assert.rejects(buffer(shrunk), /NGHTTP2_INTERNAL_ERROR/)
})

test("the example's API refuses a wrong method", async (t) => {
  const { port } = await startServer(t, new URL('./server.ts', import.meta.url))
  const res = await request(port, '/api/status', { method: 'DELETE' })
  assert.deepEqual([res.status, res.headers.allow], [405, 'GET, HEAD'])
})

test("refusals take the app's format, and its arguments pass", async (t) => {
  const { root } = await start(t, { a: DIGITS, 'a.gz': gzipSync(DIGITS) })
  const site = staticFiles((_req, res, word) => res.end(word), { root })
  const app = handleErrors((req, res) => site(req, res, 'passed on'))
  const { port } = await serve(t, app)
  assert.equal((await request(port, '/b')).text, 'passed on')
  for (const [status, options] of [
    [405, { method: 'POST' }],
    [412, { headers: { 'If-Match': '"old"' } }],
    [416, { headers: { range: 'bytes=99-', 'Accept-Encoding': 'gzip' } }],
  ]) {
    const { text, headers } = await request(port, '/a', options)
    assert.equal(JSON.parse(text).status, status)
    assert.equal(headers['content-encoding'], undefined)
    assert.equal(headers['cache-control'], undefined)
  }
})
