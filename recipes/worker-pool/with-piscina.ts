import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Piscina } from 'piscina'
import { createRouter } from './create-router.ts'
import type { Task } from './jobs.ts'
import { readBelow } from './primes.ts'
import { refuse } from './refuse.ts'
import { sendResult } from './send-result.ts'
import { signalOf } from './signal.ts'

// #region pool
const pool = new Piscina<Task, string>({
  filename: new URL('./jobs.ts', import.meta.url).href,
  minThreads: 2,
  maxThreads: 2,
})
// #endregion

// Piscina's own maxQueue misses jobs that carry a signal, so count them here.
const MAX_JOBS = 10
let jobs = 0

const router = createRouter()
router.on('GET', '/primes', async (req, res) => {
  const task: Task = { kind: 'primes', below: readBelow(req) }
  if (jobs >= MAX_JOBS) {
    res.setHeader('Retry-After', 1)
    return refuse(res, 503, 'The queue is full')
  }
  jobs++
  const result = pool.run(task, { signal: signalOf(req) })
  sendResult(res, await result.finally(() => jobs--))
})

const server = createServer(router.handle)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
