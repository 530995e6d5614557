import assert from 'node:assert/strict'
import { test } from 'node:test'
import { inspect } from 'node:util'
import { exportJWK, generateKeyPair, SignJWT } from 'jose'
import { request, serve } from '#testing/http'
import { providerTokens } from './provider-tokens.ts'
import { requireScope } from './require-scope.ts'

const issuer = 'https://auth.example.com'
const audience = 'https://books.example.com'
const { publicKey, privateKey } = await generateKeyPair('ES256')
const keys = [{ ...(await exportJWK(publicKey)), kid: 'one' }]
const sendKeys = (res) => res.end(JSON.stringify({ keys }))
const good = { sub: 'a', scope: 'read', iss: issuer, aud: audience, exp: 2e10 }
const sign = (changes, { kid = 'one', key = privateKey } = {}) =>
  new SignJWT({ ...good, ...changes })
    .setProtectedHeader({ alg: 'ES256', kid })
    .sign(key)

/** An API whose provider gives these replies in turn, and then its keys. */
async function startApi(t, replies = [], timeoutMs = 20_000) {
  const provider = await serve(t, (_req, res) =>
    (replies.shift() ?? sendKeys)(res),
  )
  const identify = providerTokens({
    keysUrl: provider.url,
    issuer,
    audience,
    algorithms: ['ES256'],
    timeoutMs,
  })
  const guarded = requireScope((_req, res) => res.end(), {
    scope: 'read',
    identify,
  })
  const { port } = await serve(t, guarded)
  return async (token) => {
    const headers = { authorization: `Bearer ${token}` }
    return (await request(port, '/', { headers })).status
  }
}

test("a provider's tokens are checked", async (t) => {
  const statusFor = await startApi(t)
  const other = await generateKeyPair('ES256')
  assert.equal(await statusFor(await sign()), 200)
  assert.equal(await statusFor(await sign({ scope: undefined })), 403)
  for (const token of [
    'nonsense',
    await sign({ exp: 1 }),
    await sign({ exp: undefined }),
    await sign({ aud: 'https://other.example' }),
    await sign({ iss: 'https://other.example' }),
    await sign({}, { kid: 'unknown' }),
    await sign({}, { key: other.privateKey }),
  ]) {
    assert.equal(await statusFor(token), 401)
  }
})

test("each provider's way to name scopes and audience", async (t) => {
  const statusFor = await startApi(t)
  const cognito = { aud: undefined, client_id: audience, token_use: 'access' }
  for (const [status, claims] of [
    [200, { scp: 'write read' }], // Entra, for a user
    [200, { roles: ['read'], oid: good.sub }], // Entra, for a program
    [200, { scp: ['write', 'read'] }], // Okta
    [200, { scope: ['read'] }],
    [200, { scope: 'openid read', aud: [audience, issuer] }], // Auth0
    [200, { scope: 'read', ...cognito }],
    // What the user may do is not what they let this client do.
    [403, { scp: 'write', roles: ['read'] }],
    [403, { roles: ['read'], oid: 'a user' }],
    [403, { scope: 'openid', permissions: ['read'] }],
    [403, { scp: ['reader', 7] }],
    [401, { scope: 'read', ...cognito, client_id: 'other' }],
    [401, { scope: 'read', ...cognito, aud: 'https://other.example' }],
    [401, { scope: 'read', ...cognito, token_use: undefined }],
    [401, { scope: 'read', aud: undefined }],
  ]) {
    const token = await sign({ scope: undefined, ...claims })
    assert.equal(await statusFor(token), status, inspect(claims))
  }
})

test('clocks may differ by 30 seconds', async (t) => {
  const now = 2e9
  t.mock.timers.enable({ apis: ['Date'], now: now * 1000 })
  const statusFor = await startApi(t)
  assert.equal(await statusFor(await sign({ nbf: now + 30 })), 200)
  assert.equal(await statusFor(await sign({ nbf: now + 31 })), 401)
  assert.equal(await statusFor(await sign({ exp: now - 29 })), 200)
  assert.equal(await statusFor(await sign({ exp: now - 30 })), 401)
})

test("a provider's outage is logged and is 503, until it ends", async (t) => {
  const log = t.mock.method(console, 'error', () => {})
  const token = await sign()
  const statusFor = await startApi(t, [
    (res) => res.writeHead(500).end(),
    (res) => res.end('<h1>Back soon</h1>'),
    (res) => res.end('{}'),
    (res) => res.socket.destroy(),
  ])
  for (let n = 0; n < 4; n++) assert.equal(await statusFor(token), 503)
  assert.equal(await statusFor(token), 200)

  const silent = await startApi(t, [() => {}], 20)
  assert.equal(await silent(token), 503)
  const lines = log.mock.calls.map((call) => inspect(call.arguments))
  assert.equal(lines.length, 5)
  assert.ok(lines.every((line) => !line.includes(token)))
})
