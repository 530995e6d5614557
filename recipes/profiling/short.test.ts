import assert from 'node:assert/strict'
import { test } from 'node:test'
import { freePort, request } from '#testing/http'
import { startShort } from '#testing/process'

// The server's timers wait for a signal, which makes a minute pass.
const clock = `data:text/javascript,
  import { mock } from 'node:test'
  mock.timers.enable({ apis: ['setTimeout'] })
  process.on('SIGUSR2', () => {
    mock.timers.tick(60_000)
    console.log('A minute later')
  })`

test('a forgotten profile does not run for ever', async (t) => {
  const adminPort = await freePort(t)
  const server = await startShort(t, import.meta, {
    env: { ADMIN_PORT: adminPort },
    nodeArgs: ['--import', encodeURI(clock)],
  })
  const post = async (path) =>
    (await request(adminPort, path, { method: 'POST' })).status
  assert.equal(await post('/start'), 200)
  server.child.kill('SIGUSR2')
  await server.printed(/A minute later/)
  assert.equal(await post('/stop'), 409)
  assert.deepEqual([await post('/start'), await post('/stop')], [200, 200])
})
