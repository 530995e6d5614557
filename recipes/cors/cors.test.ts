import assert from 'node:assert/strict'
import { test } from 'node:test'
import { frameworks, hosts } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { curl, needs, urllib } from '#testing/programs'
import { compress } from '../gzip/compress.ts'
import { catchErrors } from './catch-errors.ts'
import { cors } from './cors.ts'

const APP = 'https://app.example'
const app = (_req, res) => res.end('app')

async function client(t, listener) {
  const { port } = await serve(t, listener)
  return (headers, method) => request(port, '/', { headers, method })
}

test('near misses get no permission, but do get Vary', async (t) => {
  const ask = await client(t, cors(app, { origins: [APP], credentials: true }))
  const misses = [
    'null',
    '',
    '*',
    'http://app.example',
    'https://myapp.example',
    `${APP}:8443`,
    `${APP}.other.example`,
    `${APP}, ${APP}`,
  ]
  for (const sent of [{}, ...misses.map((origin) => ({ origin }))]) {
    const { headers } = await ask(sent)
    assert.doesNotMatch(Object.keys(headers).join(), /access-control/)
    assert.equal(headers.vary, 'Origin')
  }
})

test('an origin matches in any case, and with any scheme', async (t) => {
  const origins = [APP, 'capacitor://localhost']
  const ask = await client(t, cors(app, { origins }))
  for (const origin of [...origins, APP.toUpperCase()]) {
    const { headers } = await ask({ origin })
    assert.equal(headers['access-control-allow-origin'], origin)
    assert.equal(headers['access-control-allow-credentials'], undefined)
  }
})

test('a public answer is the same without an Origin', async (t) => {
  const ask = await client(t, cors(app, { origins: '*' }))
  const { headers } = await ask({})
  assert.equal(headers['access-control-allow-origin'], '*')
  assert.equal(headers.vary, undefined)
})

test('only a preflight is kept from the app', async (t) => {
  const ask = await client(t, cors(app, { origins: [APP], methods: ['put'] }))
  const preflight = { origin: APP, 'access-control-request-method': 'PUT' }
  assert.equal((await ask({ origin: APP }, 'OPTIONS')).text, 'app')
  assert.equal((await ask(preflight, 'GET')).text, 'app')
  const { status, headers } = await ask(preflight, 'OPTIONS')
  assert.equal(status, 204)
  assert.match(headers['access-control-allow-methods'], /PUT/)
})

test('an earlier Vary is kept and a rejection travels outward', async (t) => {
  const failing = cors(() => Promise.reject(new Error('down')), {
    origins: [APP],
  })
  const ask = await client(t, (req, res) => {
    res.setHeader('Vary', 'Accept')
    failing(req, res).catch((error) => res.end(error.message))
  })
  const { headers, text } = await ask({ origin: APP })
  assert.equal(headers.vary, 'Accept, Origin')
  assert.equal(text, 'down')
})

test('settings that cannot work throw, with the remedy', () => {
  const listing = (entry) => () => cors(app, { origins: [entry] })
  for (const entry of [`${APP}/`, `${APP}:443`, 'https://App.example']) {
    assert.throws(listing(entry), /as "https:\/\/app\.example"/)
  }
  for (const entry of ['*', 'null', 'localhost:3001', 'https://*.example']) {
    assert.throws(listing(entry), /is not an origin/)
  }
  assert.throws(() => cors(app, { origins: '*', credentials: true }), /list/)
})

const setsVary = {
  setHeader: (res) => res.setHeader('Vary', 'Accept'),
  setHeaders: (res) => res.setHeaders(new Headers({ Vary: 'Accept' })),
  object: (res) => res.writeHead(200, { vary: 'Accept' }),
  'no reason': (res) => res.writeHead(200, undefined, { Vary: 'Accept' }),
  list: (res) => res.writeHead(200, ['VARY', 'Accept']),
  pairs: (res) => res.writeHead(200, [['Vary', 'Accept']]),
}

for (const [name, host] of Object.entries(hosts)) {
  test(`a handler's Vary keeps Origin under ${name}`, async (t) => {
    const next = (req, res) => {
      setsVary[req.headers.way](res)
      res.end()
    }
    const { request } = await host(t, cors(next, { origins: [APP] }))
    for (const way of Object.keys(setsVary)) {
      // An HTTP/2 response has no such method.
      if (way === 'setHeaders' && name === 'HTTP/2') continue
      const { headers } = await request('/', { headers: { way } })
      assert.equal(headers.vary, 'Accept, Origin', way)
    }
  })
}

for (const [name, make] of Object.entries(frameworks)) {
  test(`Vary from ${name} keeps Origin`, async (t) => {
    const next = await make(() => ({ headers: { Vary: 'Accept' }, body: 'a' }))
    const ask = await client(t, cors(next, { origins: [APP] }))
    const { headers } = await ask({ origin: APP })
    assert.equal(headers.vary, 'Accept, Origin')
    assert.equal(headers['access-control-allow-origin'], APP)
  })
}

test('Vary is whole on either side of compress', async (t) => {
  const page = (_req, res) =>
    res.writeHead(200, { Vary: 'Accept' }).end('a'.repeat(1000))
  const allow = (next) => cors(next, { origins: [APP] })
  for (const listener of [allow(compress(page)), compress(allow(page))]) {
    const { headers } = await (await client(t, listener))({})
    const names = headers.vary.split(', ').sort()
    assert.deepEqual(names, ['Accept', 'Accept-Encoding', 'Origin'])
  }
})

test('the rest of a head is as the handler gave it', async (t) => {
  for (const vary of ['*', 'origin, Accept']) {
    const given = ['Set-Cookie', 'a=1', 'set-cookie', 'b=2', 'Vary', vary]
    const next = (_req, res) => res.writeHead(201, 'Made', given).end()
    const { url } = await serve(t, cors(next, { origins: [APP] }))
    const { status, statusText, headers } = await fetch(url)
    assert.deepEqual(
      [status, statusText, headers.getSetCookie(), headers.get('vary')],
      [201, 'Made', ['a=1', 'b=2'], vary],
    )
  }
})

test("a 500 has the CORS headers and none of the handler's", async (t) => {
  t.mock.method(console, 'error', () => {})
  const failing = (_req, res) => {
    res.appendHeader('Set-Cookie', 'a=1')
    throw new Error('down')
  }
  const allow = (next) => cors(next, { origins: [APP], credentials: true })
  const orders = [allow(catchErrors(failing)), catchErrors(allow(failing))]
  for (const listener of orders) {
    const ask = await client(t, listener)
    const { status, headers } = await ask({ origin: APP })
    assert.deepEqual([status, headers['set-cookie']], [500, undefined])
    assert.equal(headers['access-control-allow-origin'], APP)
    assert.equal(headers['access-control-allow-credentials'], 'true')
    assert.equal(headers.vary, 'Origin')
    const other = await ask({ origin: 'https://other.example' })
    assert.equal(other.headers['access-control-allow-origin'], undefined)
  }
})

test('a failure after the head never looks whole', async (t) => {
  t.mock.method(console, 'error', () => {})
  const failing = catchErrors(async (_req, res) => {
    await new Promise((done) => res.write('a', done))
    throw new Error('down')
  })
  assert.equal((await curl(t, '-0', (await serve(t, failing)).url)).code, 56)
})

test('the example server', async (t) => {
  const entry = new URL('./server.ts', import.meta.url)
  const { port, url } = await startServer(t, entry, { env: { PAGE_PORT: '0' } })

  await t.test('HEAD works, and a wrong method is 405', async () => {
    const headers = { cookie: 'session=demo' }
    for (const [method, path, ...expected] of [
      ['HEAD', '/profile', 200, undefined],
      ['HEAD', '/broken', 500, undefined],
      ['DELETE', '/profile', 405, 'GET, HEAD, PUT'],
      ['GET', '/login', 405, 'POST'],
      ['POST', '/prices', 405, 'GET, HEAD'],
      ['POST', '/', 405, 'GET, HEAD'],
    ]) {
      const res = await request(port, path, { method, headers })
      assert.deepEqual([res.status, res.headers.allow], expected, method + path)
    }
  })

  await t.test('an upload gets its 401', needs('python3'), async (t) => {
    const { status } = await urllib(t, `${url}/profile`, { method: 'PUT' })
    assert.equal(status, 401)
  })
})
