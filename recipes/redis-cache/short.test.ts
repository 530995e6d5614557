import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '#testing/http'
import { startShort } from '#testing/process'
import { needsRedis, startRedis } from '#testing/redis'

test('it answers while Redis is frozen or down', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const env = { REDIS_URL: redis.url }
  const report = async ({ port }) => (await request(port)).text
  const server = await startShort(t, import.meta, { env })
  redis.freeze()
  assert.equal(await report(server), 'Sales are up (miss)\n')
  await redis.stop()
  assert.equal(
    await report(await startShort(t, import.meta, { env })),
    'Sales are up (miss)\n',
  )
})
