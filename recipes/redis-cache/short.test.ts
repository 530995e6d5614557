import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '#testing/http'
import { startServer } from '#testing/process'
import { needsRedis, startRedis } from '#testing/redis'
import { leasePort } from '../../scripts/runner/ports.ts'

async function start(t, env) {
  const { port, release } = await leasePort()
  t.after(release)
  const entry = new URL('./short.ts', import.meta.url)
  return startServer(t, entry, { env: { PORT: `${port}`, ...env } })
}

test('it answers while Redis is frozen or down', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const env = { REDIS_URL: redis.url }
  const report = async ({ port }) => (await request(port)).text
  const server = await start(t, env)
  redis.freeze()
  assert.equal(await report(server), 'Sales are up (miss)\n')
  await redis.stop()
  assert.equal(await report(await start(t, env)), 'Sales are up (miss)\n')
})
