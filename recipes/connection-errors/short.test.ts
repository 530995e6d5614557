import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request, serve } from '#testing/http'
import { startServer } from '#testing/process'
import { leasePort } from '../../scripts/runner/ports.ts'

async function freePort(t) {
  const { port, release } = await leasePort()
  t.after(release)
  return port
}

async function start(t, file, listener) {
  const other = await serve(t, listener)
  const env = { PORT: await freePort(t), OTHER_PORT: other.port }
  return startServer(t, new URL(file, import.meta.url), { env })
}

for (const file of ['short.ts', 'usage.ts']) {
  test(`${file} passes on a success, and only that, as 200`, async (t) => {
    const bytes = Buffer.of(0xff, 0xd8)
    const statuses = [500, 404, 200]
    const { port, printed } = await start(t, file, (_req, res) =>
      res.writeHead(statuses.shift()).end(bytes),
    )
    assert.equal((await request(port)).status, 502)
    await printed(/ 500\n/)
    assert.equal((await request(port)).status, 502)
    const { status, body } = await request(port)
    assert.deepEqual([status, body], [200, bytes])
  })
}

test('usage.ts never says that a redirected request was not made', async (t) => {
  const location = `http://127.0.0.1:${await freePort(t)}`
  const { port } = await start(t, 'usage.ts', (_req, res) =>
    res.writeHead(303, { location }).end(),
  )
  assert.match((await request(port)).text, /may have been carried out/)
})
