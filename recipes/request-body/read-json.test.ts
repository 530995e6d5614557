import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { hosts } from '#testing/hosts'
import { openSocket, request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { linger } from './linger.ts'
import { parseJson, readJson } from './read-json.ts'
import { readText } from './read-text.ts'

const json = { 'Content-Type': 'application/json' }
const post = (body, headers = json) => ({ method: 'POST', body, headers })
const head = (length) =>
  'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n' +
  `Content-Length: ${length}\r\n\r\n`
const start = (t, file) => startServer(t, new URL(file, import.meta.url))

const echo = linger((req, res) =>
  readJson(req, { maxBytes: 20 }).then(
    (value) => res.end(JSON.stringify(value)),
    (error) => res.writeHead(error.status).end(error.message),
  ),
)

const atLimit = `"${'é'.repeat(9)}"`
const typed = (type) => post('1', { 'Content-Type': type })
const cases = [
  [post(atLimit), `200 ${atLimit}`],
  [post(`${atLimit} `), '413 The limit is 20 bytes'],
  [post('\uFEFF{"a":1}'), '200 {"a":1}'],
  [post('null'), '200 null'],
  [post(''), '400 The body is empty'],
  [post('{"a":'), /^400 The body is not valid JSON: Unexpected end/],
  [post(Buffer.from('"ë"', 'latin1')), '400 The body is not valid UTF-8'],
  [typed('Application/JSON ; charset=utf-8'), '200 1'],
  [typed('application/merge-patch+json'), '200 1'],
  [typed('application/jsonp'), '415 Content-Type must be application/json'],
  [typed('text/plain; application/json'), /^415/],
  [post('1', {}), /^415/],
  [post('1', { ...json, 'Content-Encoding': 'gzip' }), /^415 .*gzip/],
  [post('9007199254740991'), '200 9007199254740991'],
  [post('9007199254740993'), /^400 The number 9007199254740993 is too large/],
  [post('[-9007199254740993]'), /^400 The number -9007199254740993 /],
  [post('9007199254740993.5'), /^400 The number/],
  [post('1e400'), /^400 The number 1e400 /],
  [post('"9007199254740993"'), '200 "9007199254740993"'],
  [post('[6.02E+23,0.10,-0]'), '200 [6.02e+23,0.1,0]'],
  [post('10000000000000000000'), '200 10000000000000000000'],
  [post('{"a":1,"a":2}'), '400 The key a is repeated'],
]

for (const [name, host] of Object.entries(hosts)) {
  test(`each body gets its answer, on ${name}`, async (t) => {
    const { request } = await host(t, echo)
    for (const [options, expected] of cases) {
      const { status, text } = await request('/', options)
      const check = typeof expected === 'string' ? assert.equal : assert.match
      check(`${status} ${text}`, expected)
    }
  })
}

test('no layout hides a repeated key, a huge number or deep nesting', () => {
  for (const text of [
    '{"a" \t\r\n:1,"a":2}',
    '{"a":1,"\\u0061":2}',
    '{"a\\\\":1,"a\\\\":2}',
    '{"__proto__":1,"__proto__":2}',
    '[{"a":":"},{"b":{"0":1,"0":{"c":1}}}]',
  ]) {
    assert.throws(() => parseJson(text), /is repeated/, text)
  }
  const lookalike = { a: ': b', c: '{"a":1,"a":2}', d: { a: 1 } }
  assert.deepEqual(parseJson(JSON.stringify(lookalike)), lookalike)
  assert.throws(() => parseJson('{"a":[{"b":1e999}]}'), /too large/)

  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth)
  for (const maxDepth of [1, 32, 100, 50_000]) {
    parseJson(nested(maxDepth), { maxDepth })
    assert.throws(() => parseJson(nested(maxDepth + 1), { maxDepth }), /levels/)
  }
})

test('a bare number is the limit in bytes', async (t) => {
  for (const read of [readJson, readText]) {
    const { port } = await serve(t, (req, res) =>
      read(req, 3).catch(({ message }) => res.end(message)),
    )
    const { text } = await request(port, '/', post('1234'))
    assert.equal(text, 'The limit is 3 bytes')
  }
})

test('the refusal does not wait for the rest of the body', async (t) => {
  const { port } = await serve(t, echo)
  const socket = await openSocket(t, port, head(1e9) + 'x'.repeat(21))
  assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/)
})

test('half a body is never taken for a whole one', async (t) => {
  const { port, server } = await serve(t, () => {})
  const arrived = once(server, 'request')
  const socket = await openSocket(t, port, `${head(9)}123`)
  const reading = readJson((await arrived)[0])
  socket.destroy()
  await assert.rejects(reading, { status: 400, message: /cut short/ })
})

test('a second read is reported as the mistake that it is', async (t) => {
  const { port } = await serve(t, async (req, res) => {
    await readText(req, 20)
    echo(req, res)
  })
  const { status, text } = await request(port, '/', post('1'))
  assert.equal(status, 500)
  assert.match(text, /already been read/)
})

test('urllib reads an early refusal', needs('python3'), async (t) => {
  const naive = await start(t, './naive.ts')
  await assert.rejects(
    urllib(t, `${naive.url}/upload`, { bytes: 64_000_000 }),
    /Broken pipe|reset/,
  )
  const { url } = await start(t, './usage.ts')
  assert.equal((await urllib(t, url)).status, 415)
  assert.equal((await urllib(t, url, { headers: json })).status, 413)
})

for (const file of ['./short.ts', './usage.ts']) {
  test(`${file} survives bad bodies and a client that leaves`, async (t) => {
    // short.ts prints the port that it was given, so it cannot be given 0.
    const spare = await serve(t, () => {})
    await once(spare.server.close(), 'close')
    const env = { PORT: String(spare.port) }
    const entry = new URL(file, import.meta.url)
    const { port } = await startServer(t, entry, { env })
    await once((await openSocket(t, port, `${head(9)}{`)).end().resume(), 'end')
    const status = async (body) => (await request(port, '/', post(body))).status
    assert.equal(await status('null'), 400)
    assert.equal(await status('{"name":{"toString":1}}'), 400)
    assert.equal(await status('['.repeat(100_000)), 400)
    assert.equal(await status(' '.repeat(100_001)), 413)
    assert.equal(await status('{"name":"Ann"}'), 200)
  })
}
