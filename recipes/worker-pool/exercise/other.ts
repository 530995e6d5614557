import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from '../create-router.ts'
import { WorkerPool } from '../pool.ts'
import { readBelow } from '../primes.ts'
import { sendJson } from '../send-json.ts'
import { signalOf } from '../signal.ts'

const jobs = new URL('./count-job.ts', import.meta.url)
const pool = new WorkerPool<number, number>(jobs, { size: 2, maxQueue: 8 })

interface Job {
  stop: AbortController
  waiters: Set<PromiseWithResolvers<number>>
}

const inProgress = new Map<number, Job>()

function forget(below: number, job: Job): void {
  // A new job for the same number may have taken its place.
  if (inProgress.get(below) === job) inProgress.delete(below)
}

function begin(below: number): Job {
  const job: Job = { stop: new AbortController(), waiters: new Set() }
  inProgress.set(below, job)
  const result = pool.run(below, { signal: job.stop.signal })
  const hand = (): void => {
    forget(below, job)
    for (const waiter of job.waiters) waiter.resolve(result)
  }
  result.then(hand, hand)
  return job
}

function count(below: number, signal: AbortSignal): Promise<number> {
  const job = inProgress.get(below) ?? begin(below)
  const waiter = Promise.withResolvers<number>()
  job.waiters.add(waiter)
  signal.addEventListener('abort', () => {
    job.waiters.delete(waiter)
    waiter.reject(signal.reason)
    if (job.waiters.size > 0) return
    forget(below, job)
    job.stop.abort()
  })
  return waiter.promise
}

let clients = 0

const router = createRouter()
router.on('GET', '/health', (_req, res) =>
  sendJson(res, { clients, jobs: pool.running + pool.waiting }),
)
router.on('GET', '/primes', async (req, res) => {
  const below = readBelow(req)
  clients++
  res.once('close', () => clients--)
  sendJson(res, { primes: await count(below, signalOf(req)) })
})

const server = createServer(router.handle)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
