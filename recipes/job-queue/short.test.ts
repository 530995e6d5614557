import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { describe, test } from 'node:test'
import { createClient } from 'redis'
import { freePort, request } from '#testing/http'
import { startProcess } from '#testing/process'
import { needsRedis, startRedis } from '#testing/redis'

const source = readFileSync(new URL('./short.ts', import.meta.url), 'utf8')

/** Runs short.ts, after one edit such as a reader would make. */
async function start(t, redis, from = '', to = '') {
  const port = await freePort(t)
  const args = [
    '--input-type=module-typescript',
    '-e',
    source.replaceAll(from, to),
  ]
  const env = { PORT: String(port), REDIS_URL: redis.url, REDIS_PREFIX: '' }
  const cwd = import.meta.dirname
  const started = startProcess(t, process.execPath, args, { env, cwd })
  await started.printed(/Listening/)
  const post = async () => (await request(port, '/', { method: 'POST' })).status
  return { ...started, post }
}

describe('short.ts', { ...needsRedis, concurrency: 2 }, () => {
  test('a failure is logged, and the retries are put off', async (t) => {
    const redis = await startRedis(t)
    const app = await start(t, redis, 'console.log(`Mailed', 'BigInt(`No mail')
    assert.equal(await app.post(), 202)
    await app.printed(/Cannot convert No mail/)
    const client = await createClient({ url: redis.url }).connect()
    const opts = JSON.parse(await client.hGet('jobs:welcome:1', 'opts'))
    client.destroy()
    assert.equal(opts.backoff.type, 'exponential')
    assert.ok(opts.backoff.delay * 2 ** (opts.attempts - 1) > 86_400_000)
  })

  test('the answer is 503 while Redis is down or stalls', async (t) => {
    const redis = await startRedis(t)
    await redis.stop()
    const { post } = await start(t, redis, '5000', '300')
    assert.equal(await post(), 503)
    await redis.start()
    while ((await post()) !== 202);
    redis.freeze()
    assert.equal(await post(), 503)
    await redis.stop()
    assert.equal(await post(), 503)
  })
})
