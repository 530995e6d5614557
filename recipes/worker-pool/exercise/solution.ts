import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from '../create-router.ts'
import { WorkerPool } from '../pool.ts'
import { readBelow } from '../primes.ts'
import { sendJson } from '../send-json.ts'
import { signalOf } from '../signal.ts'

const jobs = new URL('./count-job.ts', import.meta.url)
const pool = new WorkerPool<number, number>(jobs, { size: 2, maxQueue: 8 })

interface SharedJob {
  result: Promise<number>
  controller: AbortController
  clients: number
}

/** The jobs that someone is waiting for, by their input. */
const shared = new Map<number, SharedJob>()

function start(below: number): SharedJob {
  // The job's own signal: it belongs to no single client.
  const controller = new AbortController()
  const result = pool.run(below, { signal: controller.signal })
  return { result, controller, clients: 0 }
}

async function count(below: number, signal: AbortSignal): Promise<number> {
  signal.throwIfAborted()
  const job = shared.get(below) ?? start(below)
  shared.set(below, job)
  job.clients++
  // Wait for the result, or until this client leaves.
  const { promise: left, reject } = Promise.withResolvers<never>()
  const leave = (): void => reject(signal.reason)
  signal.addEventListener('abort', leave)
  try {
    return await Promise.race([job.result, left])
  } finally {
    signal.removeEventListener('abort', leave)
    if (--job.clients === 0) {
      shared.delete(below)
      job.controller.abort() // Does nothing to a job that has ended.
    }
  }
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
