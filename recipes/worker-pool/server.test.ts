import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { openSocket, request } from '#testing/http'
import { startServer } from '#testing/process'

const start = (t, entry) => startServer(t, new URL(entry, import.meta.url))
const ENDLESS = 'GET /primes?below=1000000000 HTTP/1.1\r\nHost: x\r\n\r\n'

test('POST /calcs', async (t) => {
  const { port, output } = await start(t, 'server.ts')
  async function post(body) {
    const res = await request(port, '/calcs', { method: 'POST', body })
    const { status, text } = res
    return status === 200
      ? { status, json: JSON.parse(text) }
      : { status, text }
  }
  const zeros = '{"Index":0,"NumA":0,"NumB":0}'
  const withRow = (row) => `{"table":[${zeros},${row}]}`
  const withNumA = (NumA) => withRow(`{"Index":1,"NumA":${NumA},"NumB":1}`)

  await t.test('orders 50,000 rows with gaps, from a row of 0s', async () => {
    const rows = Array.from({ length: 50_000 }, (_, n) => ({
      Index: n * 3,
      NumA: n % 7,
      NumB: n % 5,
    }))
    const { json } = await post(JSON.stringify({ table: rows.toReversed() }))
    const sums = rows.map((row) => ({ ...row, Result: row.NumA + row.NumB }))
    assert.deepEqual(json, sums)
  })

  await t.test('reads a BOM, and whole numbers however written', async () => {
    for (const NumA of ['20', '20.0', '2e1', '0.2E+2', '200e-1']) {
      const { json } = await post(`\uFEFF${withNumA(NumA)}`)
      assert.equal(json[1].Result, 21, NumA)
    }
  })

  await t.test('names the row that it cannot add exactly', async () => {
    const large = ['9007199254740991', '-9007199254740993', '1e999']
    const small = ['0.1', '1.00000000000000001', '1e-999']
    for (const body of [
      ...[...large, ...small, '"1"', 'null'].map(withNumA),
      ...['null', '7', '[]', '{"Index":1,"NumA":1}'].map(withRow),
    ]) {
      const { status, text } = await post(body)
      assert.equal(status, 400, body)
      assert.match(text, /^table\[1\]: /)
    }
  })

  await t.test('refuses what is not a table', async () => {
    const deep = '['.repeat(100_000) + ']'.repeat(100_000)
    for (const body of ['', '{', 'null', '{}', '{"table":[]}', deep]) {
      assert.equal((await post(body)).status, 400, body.slice(0, 20))
    }
  })

  await t.test('takes the most rows that fit, but no flood of {}', async () => {
    const table = (row, count) => `{"table":[${Array(count).fill(row)}]}`
    assert.equal((await post(table(zeros, 69_900))).json.length, 69_900)
    assert.deepEqual(await post(table('{}', 600_000)), {
      status: 400,
      text: 'The body has over 300000 values\n',
    })
  })

  await t.test('takes 2 MiB and no more', async () => {
    const padded = (bytes) => post(withNumA(1).padEnd(bytes))
    assert.equal((await padded(2 ** 21)).status, 200)
    assert.equal((await padded(2 ** 21 + 1)).status, 413)
    assert.equal((await padded(2 ** 24)).status, 413)
  })

  await t.test('takes an abandoned upload quietly', async (t) => {
    const head = 'POST /calcs HTTP/1.1\r\nHost: x\r\nContent-Length: 99'
    const socket = await openSocket(t, port, `${head}\r\n\r\n{`)
    await once(socket.end().resume(), 'close')
    assert.equal((await post(withNumA(1))).status, 200)
    assert.match(output(), /^Listening on \S+\n$/)
  })
})

for (const entry of ['server.ts', 'with-piscina.ts']) {
  test(`${entry} sheds load, and recovers when clients leave`, async (t) => {
    const { port } = await start(t, entry)
    const sockets = await Promise.all(
      Array.from({ length: 11 }, () => openSocket(t, port, ENDLESS)),
    )
    const [refusal] = await Promise.race(sockets.map((s) => once(s, 'data')))
    assert.match(String(refusal), /^HTTP\/1.1 503 .*Retry-After: 1\r/s)
    await Promise.all(sockets.map((s) => once(s.end().resume(), 'close')))
    const { text } = await request(port, '/primes?below=100')
    assert.equal(text, '{"primes":25}\n')
  })
}

for (const entry of ['server.ts', 'with-piscina.ts', 'naive.ts']) {
  test(`${entry} answers odd requests`, async (t) => {
    const { port } = await start(t, entry)
    for (const [path, status] of [
      ['//', 404],
      ['/%', 400],
      ['/primes', 400],
      ['/primes?below=%', 400],
      ['/primes?below=1000000001', 400],
      ['/primes?below=10', 200],
    ]) {
      for (const method of ['GET', 'HEAD']) {
        assert.equal((await request(port, path, { method })).status, status)
      }
    }
  })
}
