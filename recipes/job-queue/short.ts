import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createNodeRedisClient, type Job, Queue, Worker } from 'bullmq'
import { createClient } from 'redis'

const { REDIS_URL = 'redis://127.0.0.1:6379', REDIS_PREFIX = '' } = process.env
const redis = createClient({ url: REDIS_URL, commandsQueueMaxLength: 10_000 })
const connection = createNodeRedisClient(redis)
const options = { connection, prefix: `${REDIS_PREFIX}jobs` }
const queue = new Queue('welcome', options).on('error', console.error)
const backoff = { type: 'exponential', delay: 500 }
const rules = { attempts: 20, backoff, removeOnComplete: 0, removeOnFail: 100 }

// Your slow work goes here. If it throws, the job is tried again.
const run = async (job: Job) => console.log(`Mailed ${job.data.to}`)
const worker = new Worker('welcome', run, options).on('error', console.error)
worker.on('failed', (_job, error) => console.error(error))

const server = createServer(async (req, res) => {
  if (req.method !== 'POST') return res.writeHead(405, { Allow: 'POST' }).end()
  const adding = redis.isReady && queue.add('mail', { to: 'ann' }, rules)
  const job = await Promise.race([adding, sleep(5000)]).catch(console.error)
  return res.writeHead(job ? 202 : 503).end(job ? 'Queued\n' : 'Try again\n')
})

await Promise.race([queue.waitUntilReady(), sleep(5000)])
const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
