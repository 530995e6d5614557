import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import type { Task } from './jobs.ts'
import { WorkerPool } from './pool.ts'
import { readBelow } from './primes.ts'
import { readBytes } from './read-bytes.ts'
import { sendJson } from './send-json.ts'
import { sendResult } from './send-result.ts'
import { signalOf } from './signal.ts'

// #region pool
// Small limits, so that you can reach them by hand.
const jobs = new URL('./jobs.ts', import.meta.url)
const pool = new WorkerPool<Task, string>(jobs, { size: 2, maxQueue: 8 })
// #endregion

const router = createRouter()

router.on('POST', '/calcs', async (req, res) => {
  const body = await readBytes(req, { maxBytes: 2 * 2 ** 20 })
  const task: Task = { kind: 'calcs', body }
  sendResult(res, await pool.run(task, { signal: signalOf(req) }))
})

// #region primes
router.on('GET', '/primes', async (req, res) => {
  const task: Task = { kind: 'primes', below: readBelow(req) }
  sendResult(res, await pool.run(task, { signal: signalOf(req) }))
})
// #endregion

router.on('GET', '/health', (_req, res) =>
  sendJson(res, { running: pool.running, waiting: pool.waiting }),
)

const server = createServer(router.handle)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
