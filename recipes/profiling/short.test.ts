import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '#testing/http'
import { startServer } from '#testing/process'
import { leasePort } from '../../scripts/runner/ports.ts'

// The server's timers wait for a signal, which makes a minute pass.
const clock = `data:text/javascript,
  import { mock } from 'node:test'
  mock.timers.enable({ apis: ['setTimeout'] })
  process.on('SIGUSR2', () => {
    mock.timers.tick(60_000)
    console.log('A minute later')
  })`

test('a forgotten profile does not run for ever', async (t) => {
  const [app, admin] = [await leasePort(), await leasePort()]
  for (const { release } of [app, admin]) t.after(release)
  const server = await startServer(t, new URL('./short.ts', import.meta.url), {
    env: { PORT: `${app.port}`, ADMIN_PORT: `${admin.port}` },
    nodeArgs: ['--import', encodeURI(clock)],
  })
  const post = async (path) =>
    (await request(admin.port, path, { method: 'POST' })).status
  assert.equal(await post('/start'), 200)
  server.child.kill('SIGUSR2')
  await server.printed(/A minute later/)
  assert.equal(await post('/stop'), 409)
  assert.deepEqual([await post('/start'), await post('/stop')], [200, 200])
})
