import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from '../create-router.ts'
import { WorkerPool } from '../pool.ts'
import { readBelow } from '../primes.ts'
import { sendJson } from '../send-json.ts'
import { signalOf } from '../signal.ts'

const jobs = new URL('./count-job.ts', import.meta.url)
const pool = new WorkerPool<number, number>(jobs, { size: 2, maxQueue: 8 })

async function count(below: number, signal: AbortSignal): Promise<number> {
  // TODO: join the job for this number, if there is one already.
  return pool.run(below, { signal })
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
