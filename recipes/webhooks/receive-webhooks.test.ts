import assert from 'node:assert/strict'
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { test } from 'node:test'
import express from 'express'
import { Webhook } from 'standardwebhooks'
import { hosts } from '#testing/hosts'
import { openSocket, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { handleErrors } from '../errors/handle-errors.ts'
import { receiveWebhooks } from './receive-webhooks.ts'
import { keyOf, sign } from './signature.ts'

const newSecret = () => `whsec_${randomBytes(32).toString('base64')}`
const secret = newSecret()
const now = () => Math.floor(Date.now() / 1000)

/** A request as the specification's own library signs it. */
function signed(body, { id = 'msg_1', time = now(), by = [secret] } = {}) {
  const date = new Date(time * 1000)
  const signatures = by.map((one) => new Webhook(one).sign(id, date, body))
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': String(time),
    'webhook-signature': signatures.join(' '),
  }
  return { method: 'POST', headers, body }
}

function altered(headers) {
  const options = signed('{}')
  return { ...options, headers: { ...options.headers, ...headers } }
}

async function receiver(t, options = {}, host = hosts['node:http']) {
  const saved = []
  const inbox = { add: (_id, json) => saved.push(json) && 'saved' }
  const handler = receiveWebhooks({ secrets: [secret], inbox, ...options })
  const served = await host(t, handler)
  const status = async (sent) => (await served.request('/', sent)).status
  return { ...served, saved, status }
}

for (const [name, host] of Object.entries(hosts)) {
  test(`the library's signatures are accepted, on ${name}`, async (t) => {
    const { status, saved } = await receiver(t, {}, host)
    const bodies = ['{ "a" : 1.0 }\r\n', `"${'🍵'.repeat(100_000)}"`]
    for (const body of bodies) assert.equal(await status(signed(body)), 202)
    assert.equal(await status(signed(Buffer.from('\uFEFF1'))), 202)
    assert.deepEqual(saved, [...bodies, '1'])
  })
}

test('the library accepts our signature until it is old', () => {
  function verify(time) {
    const message = { id: 'msg_1', timestamp: String(time), body: '"é"' }
    return new Webhook(secret).verify(message.body, {
      'webhook-id': message.id,
      'webhook-timestamp': message.timestamp,
      'webhook-signature': sign(keyOf(secret), message),
    })
  }
  assert.equal(verify(now()), 'é')
  assert.throws(() => verify(now() - 600), /Message timestamp too old/)
})

test("the example in Svix's documentation is accepted", async (t) => {
  t.mock.timers.enable({ apis: ['Date'], now: 1_731_705_121_000 })
  const secrets = ['whsec_plJ3nmyCDGBKInavdOK15jsl']
  const { status } = await receiver(t, { secrets })
  const headers = {
    'svix-id': 'msg_loFOjxBNrRLzqYUf',
    'svix-timestamp': '1731705121',
    'svix-signature': 'v1,rAvfW3dJ/X/qxhsaXPOyyCGmRKsaKWcsNccKXlIktD0=',
  }
  const body = '{"event_type":"ping","data":{"success":true}}'
  assert.equal(await status({ method: 'POST', headers, body }), 202)
})

test('a secret works as Supabase and Polar show it', async (t) => {
  const polar = `polar_whs_${randomBytes(20).toString('hex')}`
  const { status } = await receiver(t, { secrets: [`v1,${secret}`, polar] })
  for (const by of [[secret], [btoa(polar)]]) {
    assert.equal(await status(signed('{}', { by })), 202)
  }
})

test('timingSafeEqual throws on different lengths', () => {
  assert.throws(
    () => timingSafeEqual(Buffer.from('a'), Buffer.from('ab')),
    /Input buffers must have the same byte length/,
  )
})

test('nothing that is altered or malformed is saved', async (t) => {
  const { status, saved } = await receiver(t, { maxBytes: 10 })
  const cases = [
    [401, { ...signed('{}'), body: '{} ' }],
    [401, signed('{}', { by: [newSecret()] })],
    [401, altered({ 'webhook-id': 'msg_2' })],
    [401, altered({ 'webhook-timestamp': String(now() - 60) })],
    [401, altered({ 'webhook-signature': 'v1,' })],
    [401, altered({ 'webhook-signature': `v1,${'é'.repeat(44)}` })],
    [400, altered({ 'webhook-signature': '' })],
    [400, altered({ 'webhook-timestamp': 'NaN' })],
    [400, signed('{}', { id: 'a.b' })],
    [400, signed('{}', { id: 'a'.repeat(257) })],
    [400, signed('')],
    [400, signed('{')],
    [400, signed(Buffer.from('"ë"', 'latin1'))],
    [413, signed('"123456789"')],
    [405, { method: 'GET' }],
  ]
  for (const [index, [expected, sent]] of cases.entries()) {
    assert.equal(await status(sent), expected, `Case ${index}`)
  }
  assert.deepEqual(saved, [])
})

test('a timestamp may be five minutes out, either way', async (t) => {
  t.mock.timers.enable({ apis: ['Date'], now: 1_800_000_000_000 })
  const { status } = await receiver(t)
  const at = (offset) => status(signed('{}', { time: now() + offset }))
  assert.deepEqual(
    await Promise.all([-301, -300, 300, 301].map(at)),
    [401, 202, 202, 401],
  )
})

test('either side may have two secrets', async (t) => {
  const next = newSecret()
  const { status } = await receiver(t, { secrets: [secret, next] })
  for (const by of [[secret], [next], [newSecret(), next]]) {
    assert.equal(await status(signed('{}', { by })), 202)
  }
})

test('a missing or weak secret stops the server from starting', () => {
  const inbox = { add: () => 'saved' as const }
  const sentence = 'this is a long sentence, and it is not base64 at all'
  for (const secrets of [[], [''], ['whsec_'], ['abcd'], [sentence]]) {
    assert.throws(() => receiveWebhooks({ secrets, inbox }), TypeError)
  }
})

test('an event that was not saved is not acknowledged', async (t) => {
  t.mock.method(console, 'error', () => {})
  const full = await receiver(t, { inbox: { add: () => 'full' } })
  const { status, headers } = await full.request('/', signed('{}'))
  assert.deepEqual([status, headers['retry-after']], [503, '60'])
  const broken = await receiver(t, { inbox: { add: () => Promise.reject(1) } })
  assert.equal(await broken.status(signed('{}')), 500)
})

for (const [name, host] of Object.entries(hosts)) {
  test(`handleErrors words the refusals, on ${name}`, async (t) => {
    const inbox = { add: () => 'full' }
    const { request } = await receiver(
      t,
      { inbox, maxBytes: 2 },
      (t, handler) => host(t, handleErrors(handler)),
    )
    for (const [sent, ...expected] of [
      [{ method: 'GET' }, 405, 'POST'],
      [signed('[1]'), 413, undefined],
      [signed('{}'), 503, '60'],
    ]) {
      const { text, headers } = await request('/', sent)
      const header = headers.allow ?? headers['retry-after']
      assert.deepEqual([JSON.parse(text).status, header], expected)
    }
  })
}

test('a body that express.json() took is a 500, and logged', async (t) => {
  const log = t.mock.method(console, 'error', () => {})
  const { status } = await receiver(t, {}, (t, handler) =>
    hosts['node:http'](t, express().use(express.json(), handler)),
  )
  assert.equal(await status(signed('{}')), 500)
  assert.match(log.mock.calls[0].arguments[0].message, /already been read/)
})

test('short.ts survives bad input, and a client that leaves', async (t) => {
  // It prints the port that it was given, so it cannot be given 0.
  const { server, port, url } = await serve(t, () => {})
  await once(server.close(), 'close')
  const env = { PORT: String(port), WEBHOOK_SECRET: secret }
  await startServer(t, new URL('./short.ts', import.meta.url), { env })
  const half = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n{'
  await once((await openSocket(t, port, half)).end().resume(), 'end')
  const status = async (sent) => (await fetch(url, sent)).status
  assert.equal(await status({ method: 'POST', body: '{}' }), 401)
  assert.equal(await status(altered({ 'webhook-signature': 'é' })), 401)
  assert.equal(await status(signed('{}')), 200)
})
