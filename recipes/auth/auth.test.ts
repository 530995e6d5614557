import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { test } from 'node:test'
import express from 'express'
import * as fc from 'fast-check'
import { decodeJwt, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose'
import { frameworks, hosts } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { needsNginx, startNginx } from '#testing/nginx'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { handleErrors } from '../errors/handle-errors.ts'
import { AccessTokens } from './access-tokens.ts'
import { Accounts, hashSecret } from './accounts.ts'
import { catchErrors } from './catch-errors.ts'
import { createRouter } from './create-router.ts'
import { RefreshTokens } from './refresh-tokens.ts'
import { requireScope } from './require-scope.ts'
import { tokenEndpoint } from './token-endpoint.ts'

const SERVER = new URL('./server.ts', import.meta.url)
const FORM = 'application/x-www-form-urlencoded'
const START = 'grant_type=client_credentials'
const SECRET = 'a b:c+%é'
const key = randomBytes(32)
const issuer = 'https://auth.example.com'
const audience = 'https://books.example.com'

function basic(id, secret = SECRET) {
  const encode = (text) => String(new URLSearchParams({ '': text })).slice(1)
  return `Basic ${btoa(`${encode(id)}:${encode(secret)}`)}`
}

async function startEndpoint(t, options) {
  const secretHash = hashSecret(SECRET)
  const [a, b] = ['a', 'b'].map((id) => {
    return { id, secretHash, scopes: ['read', 'write'], mayRefresh: true }
  })
  const endpoint = tokenEndpoint({
    clients: new Accounts([a, b]),
    accessTokens: new AccessTokens({ key, issuer, audience }),
    refreshTokens: new RefreshTokens(options),
  })
  const served = await serve(t, endpoint)
  async function post(body, extra) {
    const headers = {
      'content-type': FORM,
      authorization: basic('a'),
      ...extra,
    }
    const res = await request(served.port, '/', {
      method: 'POST',
      body,
      headers,
    })
    return { ...res, ...JSON.parse(res.text) }
  }
  function refresh({ refresh_token }, more = '', headers = {}) {
    const body = `grant_type=refresh_token&refresh_token=${refresh_token}`
    return post(body + more, headers)
  }
  return { ...served, a, endpoint, post, refresh }
}

test('the guard', async (t) => {
  const env = { TOKEN_KEY: key.toString('base64') }
  const { port } = await startServer(t, SERVER, { env })
  const get = (authorization) =>
    request(port, '/books', { headers: { authorization } })
  const now = Math.floor(Date.now() / 1000)
  const good = { sub: 'a', scope: 'read', iss: issuer, aud: audience }
  good.exp = now + 3600
  const sign = (changes, alg = 'HS256', secret = key) =>
    new SignJWT({ ...good, ...changes })
      .setProtectedHeader({ alg })
      .sign(secret)

  await t.test('accepts a good token, in any case of scheme', async () => {
    assert.equal((await get(`bearer  ${await sign()}`)).text, 'Books for a\n')
  })

  const [head, , signature] = (await sign()).split('.')
  const [, otherClaims] = (await sign({ sub: 'b' })).split('.')
  const { privateKey } = await generateKeyPair('ES256')
  for (const [name, token] of Object.entries({
    'an expired token': await sign({ exp: now - 1 }),
    'no expiry': await sign({ exp: undefined }),
    'a token that is not valid yet': await sign({ nbf: now + 3000 }),
    'another issuer': await sign({ iss: 'https://other.example' }),
    'no issuer': await sign({ iss: undefined }),
    'another audience': await sign({ aud: 'https://other.example' }),
    'no audience': await sign({ aud: undefined }),
    'no subject': await sign({ sub: undefined }),
    'a scope that is not text': await sign({ scope: ['read'] }),
    'another algorithm with the same key': await sign({}, 'HS512'),
    'a public-key algorithm': await sign({}, 'ES256', privateKey),
    'no algorithm': new UnsecuredJWT(good).encode(),
    'another key': await sign({}, 'HS256', randomBytes(32)),
    'changed claims': `${head}.${otherClaims}.${signature}`,
    'an API key with the wrong secret': 'demo-reader.demo-onlY',
    'an API key with more after it': 'demo-reader.demo-only.x',
    'an API key with no secret': 'demo-reader',
    'an unknown API key': '__proto__.demo-only',
    "a client's secret as an API key": 'demo-shop.demo-only',
  })) {
    await t.test(`refuses ${name}`, async () => {
      const { status, headers } = await get(`Bearer ${token}`)
      assert.equal(status, 401)
      assert.match(headers['www-authenticate'], /error="invalid_token"/)
    })
  }

  await t.test('gives no error code when there is no token', async () => {
    for (const header of ['', 'Bearer', basic('demo-shop', 'demo-only')]) {
      const { status, headers } = await get(header)
      assert.equal(status, 401)
      assert.equal(headers['www-authenticate'], 'Bearer realm="api"')
    }
  })

  await t.test('matches whole scopes only', async () => {
    for (const scope of ['', 'write', 'reader', 'READ']) {
      assert.equal((await get(`Bearer ${await sign({ scope })}`)).status, 403)
    }
  })

  await t.test('answers any malformed token with 401', async () => {
    const header = fc.record(
      { alg: fc.constant('HS256'), crit: fc.jsonValue(), b64: fc.jsonValue() },
      { requiredKeys: ['alg'] },
    )
    const part = fc.oneof(
      fc.string(),
      fc.oneof(header, fc.jsonValue()).map((value) => {
        return Buffer.from(JSON.stringify(value)).toString('base64url')
      }),
    )
    await fc.assert(
      fc.asyncProperty(fc.tuple(part, part, part), async (parts) => {
        assert.equal((await get(`Bearer ${parts.join('.')}`)).status, 401)
      }),
    )
  })
})

test('a token has the scopes asked for, and is not cached', async (t) => {
  const { post } = await startEndpoint(t)
  const { access_token, headers } = await post(`${START}&scope=read+read`)
  const { scope, exp, iat } = decodeJwt(access_token)
  assert.equal(scope, 'read')
  assert.ok([300, 301].includes(exp - iat))
  assert.equal(headers['cache-control'], 'no-store')
  assert.equal((await post(`${START}&scope=`)).scope, 'read write')
})

test('the token endpoint names each refusal', async (t) => {
  const { post } = await startEndpoint(t)
  for (const [body, headers, status, error] of [
    [START, { authorization: '' }, 401, 'invalid_client'],
    [START, { authorization: 'Basic %%%' }, 401, 'invalid_client'],
    [START, { authorization: basic('a', 'wrong') }, 401, 'invalid_client'],
    [START, { authorization: basic('nobody') }, 401, 'invalid_client'],
    [START, { 'content-type': 'application/json' }, 400, 'invalid_request'],
    ['', {}, 400, 'invalid_request'],
    [`${START}&${START}`, {}, 400, 'invalid_request'],
    ['grant_type=refresh_token', {}, 400, 'invalid_request'],
    ['a'.repeat(4097), {}, 413, 'invalid_request'],
    ['grant_type=password', {}, 400, 'unsupported_grant_type'],
    [`${START}&scope=read+admin`, {}, 400, 'invalid_scope'],
    ['grant_type=refresh_token&refresh_token=a.b', {}, 400, 'invalid_grant'],
  ]) {
    const res = await post(body, headers)
    assert.deepEqual([res.status, res.error], [status, error])
    assert.equal('www-authenticate' in res.headers, status === 401)
  }
})

test('a client that leaves in mid-body gets no token', async (t) => {
  const { server, port } = await startEndpoint(t)
  const arrived = once(server, 'request')
  const head = `POST / HTTP/1.1\r\nHost: a\r\nAuthorization: ${basic('a')}\r\n`
  const rest = `Content-Type: ${FORM}\r\nContent-Length: 99\r\n\r\n${START}`
  const socket = await openSocket(t, port, head + rest)
  const [, res] = await arrived
  socket.destroy()
  await once(res, 'close')
  await new Promise(setImmediate)
  assert.equal(res.statusCode, 400)
})

test('of two refreshes at once, one wins and the chain ends', async (t) => {
  const { post, refresh } = await startEndpoint(t)
  const [first, other] = [await post(START), await post(START)]
  const both = await Promise.all([refresh(first), refresh(first)])
  assert.deepEqual(both.map(({ status }) => status).sort(), [200, 400])
  const winner = both.find(({ status }) => status === 200)
  assert.equal((await refresh(winner)).error, 'invalid_grant')
  assert.equal((await refresh(other)).status, 200)
})

test('a refresh is for one client, and never widens a scope', async (t) => {
  const { a, post, refresh } = await startEndpoint(t)
  const narrow = await post(`${START}&scope=read`)
  const asB = { authorization: basic('b') }
  assert.equal((await refresh(narrow, '', asB)).error, 'invalid_grant')
  assert.equal((await refresh(narrow, '&scope=write')).error, 'invalid_scope')
  assert.equal((await refresh(narrow)).scope, 'read')

  const wide = await refresh(await post(START), '&scope=read')
  assert.equal(wide.scope, 'read')
  a.scopes = ['write']
  assert.equal((await refresh(wide)).scope, 'write')
})

test('chains expire, and each client has only so many', async (t) => {
  const brief = await startEndpoint(t, { lifetimeMs: 0 })
  const expired = await brief.refresh(await brief.post(START))
  assert.equal(expired.error, 'invalid_grant')

  const { post, refresh } = await startEndpoint(t, { maxChainsPerClient: 1 })
  const asB = { authorization: basic('b') }
  const [ofB, old] = [await post(START, asB), await post(START)]
  assert.equal((await refresh(await post(START))).status, 200)
  assert.equal((await refresh(old)).error, 'invalid_grant')
  assert.equal((await refresh(ofB, '', asB)).status, 200)
})

test('unsafe settings stop the server from starting', async (t) => {
  const options = { key, issuer, audience }
  const short = { ...options, key: randomBytes(31) }
  assert.throws(() => new AccessTokens(short), /32 bytes/)
  for (const name of ['issuer', 'audience']) {
    const missing = { ...options, [name]: undefined }
    assert.throws(() => new AccessTokens(missing), /issuer and an audience/)
  }
  const env = { NODE_ENV: 'production' }
  await assert.rejects(startServer(t, SERVER, { env }), /demo accounts/)
})

const bearer = { headers: { authorization: 'Bearer good' } }
const asClient = { 'content-type': FORM, authorization: basic('a') }
const guard = (next = (_req, res) => res.end('Books')) =>
  requireScope(next, {
    scope: 'read',
    identify: async (token) =>
      token === 'good' ? { id: 'a', scopes: ['read'] } : undefined,
  })

test('HEAD follows GET, and a wrong method is 405', async (t) => {
  const { port } = await startServer(t, SERVER)
  const headers = { authorization: 'Bearer demo-reader.demo-only' }
  const head = { method: 'HEAD' }
  assert.equal((await request(port, '/books', head)).status, 401)
  assert.equal(
    (await request(port, '/books', { ...head, headers })).status,
    200,
  )
  const wrong = await request(port, '/token')
  assert.deepEqual([wrong.status, wrong.headers.allow], [405, 'POST'])
})

test('a client still sending is answered', needs('python3'), async (t) => {
  const [endpoint, guarded, server] = await Promise.all([
    startEndpoint(t),
    serve(t, guard()),
    startServer(t, SERVER),
  ])
  for (const [url, headers, status] of [
    [endpoint.url, asClient, 413],
    [endpoint.url, {}, 401],
    [guarded.url, {}, 401],
    [`http://127.0.0.1:${server.port}/nowhere`, {}, 404],
  ]) {
    assert.equal((await urllib(t, url, { headers })).status, status)
  }
})

test("nginx does not share a caller's answer", needsNginx, async (t) => {
  const cases = [
    [{}, 'private'],
    [{ 'Cache-Control': 'max-age=60' }, 'private, max-age=60'],
    [{ 'Cache-Control': 'public, s-maxage=60' }, 'private'],
    [{ 'X-Accel-Expires': 60 }, 'private'],
    [{ Expires: new Date(4e12).toUTCString() }, 'private'],
  ]
  const books = (req, res) =>
    res.writeHead(200, cases[req.url.slice(1)][0]).end('Books')
  const { url } = await serve(t, guard(books))
  const caching = 'proxy_cache pages; proxy_cache_valid 200 1m;'
  const { port } = await startNginx(t, url, caching)
  for (const [index, [, expected]] of cases.entries()) {
    const { text, headers } = await request(port, `/${index}`, bearer)
    assert.equal((await request(port, `/${index}`)).status, 401)
    assert.deepEqual([text, headers['cache-control']], ['Books', expected])
  }
})

test('a form that Express has read is not blamed on the client', async (t) => {
  t.mock.method(console, 'error', () => {})
  const { endpoint } = await startEndpoint(t)
  const { port } = await serve(t, express().use(express.urlencoded(), endpoint))
  const options = { method: 'POST', headers: asClient, body: START }
  const { status, text } = await request(port, '/', options)
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test('a route gets the caller, and then its parameters', async (t) => {
  const router = createRouter()
  const book = (_req, res, caller, { id }) => res.end(`${caller.id} ${id}`)
  router.on('GET', '/books/:id', guard(book))
  const { port } = await serve(t, router.handle)
  assert.equal((await request(port, '/books/7', bearer)).text, 'a 7')
})

test("handleErrors words the guard's refusals", async (t) => {
  const identify = async () => ({ id: 'a', scopes: [] })
  const guarded = requireScope(assert.fail, { scope: 'read', identify })
  const { port } = await serve(t, handleErrors(guarded))
  for (const [options, status, challenge] of [
    [{}, 401, 'Bearer realm="api"'],
    [bearer, 403, 'Bearer realm="api", error="insufficient_scope"'],
  ]) {
    const { text, headers } = await request(port, '/', options)
    assert.equal(JSON.parse(text).status, status)
    assert.equal(headers['www-authenticate'], challenge)
  }
})

test("but the token endpoint keeps OAuth's format", async (t) => {
  const { a, endpoint } = await startEndpoint(t)
  a.scopes = undefined // A bug.
  const reported = []
  const report = (error) => reported.push(error.name)
  const { port } = await serve(t, handleErrors(endpoint, { report }))
  for (const [body, headers, status, error] of [
    [START, {}, 401, 'invalid_client'],
    ['grant_type=password', asClient, 400, 'unsupported_grant_type'],
    ['é\\=%ff', asClient, 400, 'invalid_request'],
    ['a'.repeat(4097), asClient, 413, 'invalid_request'],
    [START, asClient, 500, 'server_error'],
  ]) {
    const res = await request(port, '/', { method: 'POST', headers, body })
    const answer = JSON.parse(res.text)
    assert.deepEqual([res.status, answer.error], [status, error])
    assert.match(answer.error_description, /^[ !#-[\]-~]+$/)
    assert.equal(res.headers['content-type'], 'application/json')
    assert.equal(res.headers['cache-control'], 'no-store')
    assert.equal('www-authenticate' in res.headers, status === 401)
  }
  assert.deepEqual(reported, ['TypeError'])
})

test('a throw after the end does not cut a download', async (t) => {
  t.mock.method(console, 'error', () => {})
  const download = guard((_req, res) => {
    res.end(Buffer.alloc(20_000_000))
    throw new Error('The audit log is down')
  })
  const { port } = await serve(t, catchErrors(download))
  assert.equal((await request(port, '/', bearer)).body.length, 20_000_000)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`the endpoint and the guard on ${name}`, async (t) => {
    const tokens = await host(t, (await startEndpoint(t)).endpoint)
    const post = (body) =>
      tokens.request('/', { method: 'POST', headers: asClient, body })
    assert.equal((await post(START)).status, 200)
    assert.equal((await post('a'.repeat(4097))).status, 413)
    const books = await host(t, guard())
    assert.equal((await books.request('/')).status, 401)
    assert.equal((await books.request('/', bearer)).text, 'Books')
  })
}

for (const [name, framework] of Object.entries(frameworks)) {
  test(`the guard around ${name}`, async (t) => {
    const app = await framework(() => ({ body: 'Books' }))
    const { port } = await serve(
      t,
      guard((req, res) => app(req, res)),
    )
    assert.equal((await request(port, '/')).status, 401)
    const { text, headers } = await request(port, '/', bearer)
    assert.deepEqual([text, headers['cache-control']], ['Books', 'private'])
  })
}
