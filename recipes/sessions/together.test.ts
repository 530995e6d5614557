import assert from 'node:assert/strict'
import { scryptSync } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import express from 'express'
import { frameworks, hosts } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { scratchFolder } from '#testing/process'
import { curl } from '#testing/programs'
import { cors } from '../cors/cors.ts'
import { handleErrors } from '../errors/handle-errors.ts'
import { compress } from '../gzip/compress.ts'
import { Router } from '../routing/router.ts'
import { spa } from '../spa/spa.ts'
import { catchErrors } from './catch-errors.ts'
import { createRouter } from './create-router.ts'
import { login } from './login.ts'
import { requireLogin, requireUser, userOf, withSession } from './middleware.ts'
import { Sessions } from './sessions.ts'

const SALT = 's'.repeat(22)
const HASH = scryptSync('right', SALT, 32, { N: 16 }).toString('base64url')
const findHash = () => `scrypt:16:8:1:${SALT}:${HASH}`
const FORM = {
  method: 'POST',
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
  body: 'user=ann&password=right',
}
const PUBLIC = 'public, max-age=60'

const cookieOf = (res) => res.headers['set-cookie'][0].split(';')[0]

/** `?login` starts a session, as a link in an email would, and goes on. */
function withLoginLink(next, options) {
  const sessions = new Sessions()
  const app = (req, res) => {
    if (req.url.endsWith('?login')) sessions.start(req, res, 'ann')
    return next(req, res)
  }
  return withSession(app, { sessions, ...options })
}

function publicFolder(t) {
  const folder = scratchFolder(t)
  writeFileSync(join(folder, 'index.html'), 'Shell')
  writeFileSync(join(folder, 'app-5d1c9e42.js'), 'Script')
  return folder
}

const cacheable = {
  spa: (t) => spa(publicFolder(t), { hashedPrefix: '/app' }),
  'express.static': (t) =>
    express().use(express.static(publicFolder(t), { maxAge: 60_000 })),
  compress: () =>
    compress((_req, res) =>
      res.writeHead(200, ['cache-control', `${PUBLIC}, s-maxage=9`]).end(),
    ),
}
// static-files needs Node 24, and this recipe does not.
if (Number.parseInt(process.versions.node, 10) >= 24) {
  const { staticFiles } = await import('../static-files/static-files.ts')
  cacheable.staticFiles = (t) =>
    staticFiles(assert.fail, { root: publicFolder(t), cacheControl: PUBLIC })
}
for (const [name, make] of Object.entries(frameworks)) {
  const answer = { headers: { 'Cache-Control': PUBLIC }, body: 'Script' }
  cacheable[name] = () => make(() => answer)
}

for (const [name, make] of Object.entries(cacheable)) {
  test(`around ${name}, only a stranger's answer is public`, async (t) => {
    const { port } = await serve(t, withLoginLink(await make(t)))
    const first = await request(port, '/app-5d1c9e42.js?login')
    assert.equal(first.headers['cache-control'], 'no-store')

    const cookie = cookieOf(first)
    const { headers } = await request(port, '/app-5d1c9e42.js', {
      headers: { cookie },
    })
    assert.equal(headers['set-cookie'], undefined)
    assert.match(headers['cache-control'], /^private, max-age=\d+(, imm\w+)?$/)
    const stranger = await request(port, '/app-5d1c9e42.js')
    assert.match(stranger.headers['cache-control'], /^public, /)
  })
}

test('a caching nginx gives no page to a stranger', needsNginx, async (t) => {
  const files = requireLogin(cacheable.spa(t))
  const { url } = await serve(t, withLoginLink(files))
  const { port } = await startNginx(t, url, 'proxy_cache pages;')
  const headers = { cookie: cookieOf(await request(port, '/?login')) }
  assert.equal(
    (await request(port, '/app-5d1c9e42.js', { headers })).text,
    'Script',
  )
  assert.equal((await request(port, '/app-5d1c9e42.js')).status, 403)
})

test('nor does it when told to by its own header', needsNginx, async (t) => {
  const page = requireLogin((req, res) =>
    res.writeHead(200, { 'X-Accel-Expires': 60 }).end(userOf(req)),
  )
  const { url } = await serve(t, withLoginLink(page))
  const { port } = await startNginx(t, url, 'proxy_cache pages;')
  const headers = { cookie: cookieOf(await request(port, '/?login')) }
  assert.equal((await request(port, '/', { headers })).text, 'ann')
  assert.equal((await request(port, '/')).status, 403)
})

test('an old browser can post through nginx', needsNginx, async (t) => {
  const origin = 'https://app.example'
  const post = { method: 'POST', headers: { origin, host: 'app.example' } }
  for (const [status, directives, options] of [
    [403, ''],
    [200, 'proxy_set_header Host $http_host;'],
    [200, '', { trustedOrigins: [origin] }],
  ]) {
    const app = withLoginLink((_req, res) => res.end(), options)
    const nginx = await startNginx(t, (await serve(t, app)).url, directives)
    assert.equal((await request(nginx.port, '/', post)).status, status)
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`a user logs in under ${name}`, async (t) => {
    const sessions = new Sessions()
    const logIn = login({ sessions, findHash })
    const account = requireLogin((req, res) => res.end(userOf(req)))
    const app = (req, res) => (req.url === '/' ? account : logIn)(req, res)
    const { request, port } = await host(t, withSession(app, { sessions }))
    const own = { ...FORM.headers, origin: `http://127.0.0.1:${port}` }
    const cookie = cookieOf(await request('/login', { ...FORM, headers: own }))
    const { text, headers } = await request('/', { headers: { cookie } })
    assert.deepEqual([text, headers['cache-control']], ['ann', 'no-store'])
    const large = { ...FORM, body: 'x'.repeat(200_000) }
    assert.equal((await request('/login', large)).status, 413)
  })
}

test('a body that Express has read is a 500 that says so', async (t) => {
  const logIn = login({ sessions: new Sessions(), findHash })
  const { port } = await serve(t, express().use(express.urlencoded(), logIn))
  const { status, text } = await request(port, '/', FORM)
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test('a failure sends no cookie, and no half that looks whole', async (t) => {
  t.mock.method(console, 'error', () => {})
  const failing = withLoginLink(async (req, res) => {
    if (req.url === '/half') await new Promise((done) => res.write('a', done))
    throw new Error('The database is down')
  })
  const { port, url } = await serve(t, catchErrors(failing))
  const { status, headers } = await request(port, '/?login')
  assert.deepEqual([status, headers['set-cookie']], [500, undefined])
  assert.equal((await curl(t, '-0', `${url}/half`)).code, 56)
})

for (const [name, router] of Object.entries({
  Router: new Router(),
  createRouter: createRouter(),
})) {
  test(`a guarded route of ${name} keeps its parameters`, async (t) => {
    const note = (req, res, { id }) => res.end(`${requireUser(req)} ${id}`)
    router.on('GET', '/guarded/:id', requireLogin(note))
    router.on('GET', '/bare/:id', note)
    const { port } = await serve(t, handleErrors(withLoginLink(router.handle)))
    const headers = { cookie: cookieOf(await request(port, '/?login')) }
    for (const path of ['/guarded/7', '/bare/7']) {
      assert.equal((await request(port, path, { headers })).text, 'ann 7')
      const { status, detail } = JSON.parse((await request(port, path)).text)
      assert.deepEqual([status, detail], [403, 'Log in first'])
    }
  })
}

test('a front end on a trusted site logs in, and no other', async (t) => {
  const origins = ['https://app.example']
  const sessions = new Sessions({ sameSite: 'none' })
  const options = { sessions, trustedOrigins: origins }
  const app = withSession(login({ sessions, findHash }), options)
  const { port } = await serve(t, cors(app, { origins, credentials: true }))
  const from = (origin) => {
    const headers = { ...FORM.headers, origin, 'sec-fetch-site': 'cross-site' }
    return request(port, '/', { ...FORM, headers })
  }
  const { headers } = await from('https://app.example')
  assert.match(headers['set-cookie'][0], /Secure; SameSite=None$/)
  assert.equal(headers['access-control-allow-credentials'], 'true')
  assert.equal((await from('https://other.example')).status, 403)
})
