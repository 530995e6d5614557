import assert from 'node:assert/strict'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { createClient } from 'redis'
import { open, request } from '#testing/http'
import { startServer } from '#testing/process'
import { needsRedis, startRedis } from '#testing/redis'
import { leasePort } from '../../scripts/runner/ports.ts'

async function start(t, env) {
  const { port, release } = await leasePort()
  t.after(release)
  const entry = new URL('./short.ts', import.meta.url)
  return startServer(t, entry, { env: { PORT: `${port}`, ...env } })
}

test('nothing that stalls holds it up', needsRedis, async (t) => {
  const service = await startRedis(t)
  const env = { REDIS_URL: service.url, REDIS_PREFIX: '' }
  const { port } = await start(t, env)
  assert.equal((await request(port, '/', { method: 'HEAD' })).status, 405)

  const stalled = await open(port)
  const redis = await createClient({ url: service.url }).connect()
  // More than the system's own buffers can take.
  for (let n = 0; n < 64; n++) await redis.publish('goals', 'x'.repeat(2 ** 18))
  // Reading before the server has passed all that on would let it keep up.
  const later = (await open(port)).setEncoding('utf8')
  const caughtUp = new Promise((resolve) => {
    later.on('data', (data) => data.includes('!') && resolve())
    later.on('error', resolve)
  })
  await redis.publish('goals', '!')
  await caughtUp
  later.destroy()
  redis.destroy()
  await assert.rejects(text(stalled), { code: 'ECONNRESET' })

  service.freeze()
  assert.equal((await request(port, '/', { method: 'POST' })).status, 503)
})
