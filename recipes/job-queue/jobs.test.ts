import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { pipeline } from 'node:stream'
import { describe, test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { createNodeRedisClient, Queue } from 'bullmq'
import express from 'express'
import { createClient } from 'redis'
import { hosts } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { scratchFolder, startProcess, startServer } from '#testing/process'
import { needs, urllib } from '#testing/programs'
import { needsRedis, startRedis } from '#testing/redis'
import { createApi } from './api.ts'
import { openJobs } from './jobs.ts'
import { PREFIX, QUEUE_NAME } from './settings.ts'

const RECEIPT = '{"order":1,"to":"ann@example.com"}'
const JSON_TYPE = { 'Content-Type': 'application/json' }
const POST = { method: 'POST', headers: JSON_TYPE, body: RECEIPT }

async function startQueue(t, { persist, redis, ...options } = {}) {
  const stops = []
  // Before Redis and the folder go.
  t.after(async () => {
    for (const stop of stops.toReversed()) await stop()
  })
  redis ??= await startRedis(t, { persist })
  const jobs = await openJobs(redis.url, options)
  stops.push(jobs.close)
  const api = createApi(jobs)
  const { port, url } = await serve(t, api)
  const cwd = scratchFolder(t)

  const post = (body) => request(port, '/jobs', { ...POST, body })
  const add = (order, to = 'ann@example.com') =>
    post(JSON.stringify({ order, to }))
  const status = async ({ headers }) =>
    JSON.parse((await request(port, headers.location)).text)
  function startWorker(env) {
    const file = join(import.meta.dirname, 'worker.ts')
    const worker = startProcess(t, process.execPath, [file], {
      cwd,
      env: { REDIS_URL: redis.url, ...env },
    })
    stops.push(() => worker.child.kill('SIGKILL') && worker.exited)
    return worker
  }
  const outbox = () => readdirSync(join(cwd, 'outbox'))
  return { redis, jobs, api, port, url, post, add, status, startWorker, outbox }
}

describe('job-queue', { ...needsRedis, concurrency: 2 }, () => {
  test('a job that always fails stops after its attempts', async (t) => {
    const { add, status, startWorker } = await startQueue(t, {
      attempts: 5,
      retryDelayMs: 5,
    })
    const job = await add(1, 'ann@down.example')
    await startWorker().printed(/(Order 1: .*\n){5}/)
    assert.deepEqual(await status(job), { state: 'failed', runs: 5 })
  })

  test('the retries outlast an outage of a weekend', async (t) => {
    const { redis, add, status, startWorker } = await startQueue(t)
    const client = await createClient({ url: redis.url }).connect()
    const connection = createNodeRedisClient(client)
    const queue = new Queue(QUEUE_NAME, { connection, prefix: PREFIX })
    const answer = await add(1, 'ann@down.example')
    const id = answer.headers.location.split('/').at(-1)
    const worker = startWorker()
    let pausedMs = 0
    for (let run = 1; pausedMs < 3 * 86_400_000; run++) {
      await worker.printed(new RegExp(`(Order 1: .*\\n){${run}}`))
      if ((await status(answer)).state === 'failed') break
      // Skip the pause, unless it has already run out.
      const job = await queue.getJob(id)
      pausedMs += job.delay
      if (job.attemptsMade === run) await job.promote().catch(() => {})
    }
    client.destroy()
    assert.ok(pausedMs > 2.5 * 86_400_000, `${pausedMs} ms`)
  })

  test('a killed worker loses no job, and no mail is doubled', async (t) => {
    const { add, status, startWorker, outbox } = await startQueue(t)
    const jobs = []
    for (let order = 1; order <= 6; order++) jobs.push(await add(order))
    const doomed = startWorker({
      CONCURRENCY: '3',
      LOCK_MS: '1000',
      MAIL_DELAY_MS: '600000',
    })
    await doomed.printed(/(sent receipt.*){3}/s)
    doomed.child.kill('SIGKILL')
    await doomed.exited

    const rescuer = startWorker()
    await rescuer.printed(/(: done.*){6}/s)
    const statuses = await Promise.all(jobs.map(status))
    assert.deepEqual(
      statuses.map(({ state, runs }) => `${state} ${runs}`),
      [2, 2, 2, 1, 1, 1].map((runs) => `completed ${runs}`),
    )
    assert.equal(rescuer.output().match(/was sent before/g).length, 3)
    assert.equal(outbox().length, 6)
  })

  test('SIGTERM lets the running job finish', async (t) => {
    const { add, status, startWorker } = await startQueue(t)
    const job = await add(1)
    const worker = startWorker({ MAIL_DELAY_MS: '300' })
    await worker.printed(/sent receipt-1/)
    worker.child.kill('SIGTERM')
    assert.deepEqual(await worker.exited, [0, null])
    const { state, runs } = await status(job)
    assert.deepEqual([state, runs], ['completed', 1])
  })

  test('jobs and workers outlive a restart of Redis', async (t) => {
    const queue = await startQueue(t, { persist: true })
    const { redis, add, status, startWorker } = queue
    const worker = startWorker()
    const first = await add(1)
    await worker.printed(/Order 1: done/)
    await redis.stop()
    const refused = await add(2)
    assert.equal(refused.status, 503)
    assert.equal(refused.headers['retry-after'], '5')

    await redis.start()
    while ((await add(3)).status !== 202) await setTimeout(100)
    await worker.printed(/Order 3: done/)
    assert.equal((await status(first)).state, 'completed')
    assert.deepEqual(queue.outbox(), ['receipt-1.txt', 'receipt-3.txt'])
  })

  test('a failover that leaves connections open is followed', async (t) => {
    const [old, next] = [await startRedis(t), await startRedis(t)]
    const portOf = ({ url }) => new URL(url).port
    // Does what a provider's DNS name does: leads new connections elsewhere.
    let primary = old
    const name = createServer((socket) =>
      pipeline(socket, connect(portOf(primary), '127.0.0.1'), socket, () => {}),
    )
    const url = `redis://127.0.0.1:${(await serve(t, name)).port}`
    const { add, startWorker } = await startQueue(t, { redis: { url } })
    const worker = startWorker()
    await add(1)
    await worker.printed(/Order 1: done/)

    primary = next
    const admin = await createClient({ url: old.url }).connect()
    await admin.replicaOf('127.0.0.1', Number(portOf(next)))
    admin.destroy()
    while ((await add(2)).status !== 202) await setTimeout(50)
    await worker.printed(/Order 2: done/)
  })

  test('a job that ends during an outage runs once', async (t) => {
    const queue = await startQueue(t, { persist: true })
    const job = await queue.add(1)
    const worker = queue.startWorker({ MAIL_DELAY_MS: '500', LOCK_MS: '90000' })
    await worker.printed(/sent receipt-1/)
    await queue.redis.stop()
    await setTimeout(6000) // The job's time, and the client's usual timeout.
    await queue.redis.start()
    await worker.printed(/Order 1: done/)
    while (!(await queue.status(job)).state) await setTimeout(50)
    assert.equal((await queue.status(job)).runs, 1)
  })

  test('the server starts without Redis, and finds it later', async (t) => {
    const redis = await startRedis(t)
    await redis.stop()
    const entry = new URL('./server.ts', import.meta.url)
    const env = { REDIS_URL: redis.url }
    const { port, printed } = await startServer(t, entry, { env })
    assert.equal((await request(port, '/jobs', POST)).status, 503)
    assert.equal((await request(port, `/jobs/${randomUUID()}`)).status, 503)
    await redis.start()
    await printed(/Redis is back/)
    const { headers } = await request(port, '/jobs', POST)
    const { text } = await request(port, headers.location)
    assert.equal(text, '{"state":"waiting","runs":0}\n')
  })

  test('a worker stops while Redis is down', async (t) => {
    const { redis, add, startWorker } = await startQueue(t)
    await add(1)
    const busy = startWorker({ STOP_MS: '50', MAIL_DELAY_MS: '500' })
    await busy.printed(/sent receipt-1/)
    await redis.stop()
    const neverConnected = startWorker({ STOP_MS: '50' })
    for (const worker of [busy, neverConnected]) {
      await worker.printed(/Worker: /)
      worker.child.kill('SIGTERM')
      assert.deepEqual(await worker.exited, [0, null])
    }
  })

  test('a stop waits for a long job, until a second signal', async (t) => {
    const { add, startWorker } = await startQueue(t)
    await add(1)
    const worker = startWorker({ STOP_MS: '1', MAIL_DELAY_MS: '600000' })
    await worker.printed(/sent receipt-1/)
    worker.child.kill('SIGTERM')
    await setTimeout(200) // Long enough for STOP_MS to do harm, if it would.
    worker.child.kill('SIGTERM')
    // An exit code, not death by the signal, which process 1 would ignore.
    assert.deepEqual(await worker.exited, [143, null])
  })

  test('a bad URL does not put its password in the log', async (t) => {
    const { startWorker } = await startQueue(t)
    const worker = startWorker({ REDIS_URL: 'redis://:hunter#2@127.0.0.1' })
    await worker.exited
    assert.match(worker.output(), /REDIS_URL is invalid/)
    assert.doesNotMatch(worker.output(), /hunter/)
  })

  for (const [name, host] of Object.entries(hosts)) {
    test(`methods and Location on ${name}`, async (t) => {
      const { request, prefix } = await host(t, (await startQueue(t)).api)
      const { location } = (await request('/jobs', POST)).headers
      assert.ok(location.startsWith(`${prefix}/jobs/`), location)
      const path = location.slice(prefix.length)
      assert.equal((await request(path, { method: 'HEAD' })).status, 200)
      const { status, headers } = await request('/jobs')
      assert.deepEqual([status, headers.allow], [405, 'POST'])
    })
  }

  test('a client still sending is answered', needs('python3'), async (t) => {
    const { url } = await startQueue(t)
    assert.equal((await urllib(t, `${url}/jobs`, POST)).status, 413)
    assert.equal((await urllib(t, `${url}/jobs/1`)).status, 405)
  })

  test('a body that Express has read is not a bad request', async (t) => {
    const { api } = await startQueue(t)
    const app = express().use(express.json({ type: () => true }), api)
    const { port } = await serve(t, app)
    const { status, text } = await request(port, '/jobs', POST)
    assert.equal(status, 500)
    assert.match(text, /already been read/)
  })

  test('a Redis that hangs gets the client a 503', async (t) => {
    const { redis, add } = await startQueue(t, { timeoutMs: 1500 })
    redis.freeze()
    assert.equal((await add(1)).status, 503)
    redis.thaw()
    assert.equal((await add(1)).status, 202)
  })

  test('data that JSON cannot hold is a bug, and no outage', async (t) => {
    const { jobs } = await startQueue(t)
    await assert.rejects(jobs.add({ order: 1n }), TypeError)
  })

  test('a lost reply to a stored job invites no retry', async (t) => {
    const { port } = new URL((await startRedis(t)).url)
    const relay = createServer((client) => {
      const upstream = connect(port, '127.0.0.1').on('error', () => {})
      client.on('error', () => {}).on('close', () => upstream.destroy())
      upstream.pipe(client)
      client.pipe(upstream)
      client.on('data', (bytes) => {
        if (bytes.includes('ann@example.com')) client.destroy()
      })
    })
    const url = `redis://127.0.0.1:${(await serve(t, relay)).port}`
    const { add } = await startQueue(t, { redis: { url } })
    const { status, headers } = await add(1)
    assert.deepEqual([status, headers['retry-after']], [503, undefined])
  })

  test('bad input and a full backlog are refused', async (t) => {
    const { port, post, add } = await startQueue(t, { maxBacklog: 1 })
    for (const body of ['', '{', 'null', '{"order":1}']) {
      assert.equal((await post(body)).status, 400)
    }
    assert.equal((await add('../1')).status, 400)
    assert.equal((await add(1, 'a@example.com\nBcc: b')).status, 400)
    assert.equal((await post(' '.repeat(1025))).status, 413)
    assert.equal((await add(1)).status, 202)
    assert.equal((await add(2)).status, 503)
    for (const id of ['meta', 'wait', 'x'.repeat(101), randomUUID()]) {
      assert.equal((await request(port, `/jobs/${id}`)).status, 404)
    }
  })
})
