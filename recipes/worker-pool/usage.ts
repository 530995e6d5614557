import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { WorkerPool } from './pool.ts'
import { signalOf } from './signal.ts'

// One pool for the whole process. By default it has a thread for each core.
const job = new URL('./usage-job.ts', import.meta.url)
const pool = new WorkerPool<number, number>(job, { maxQueue: 100 })

const app = catchErrors(async (req, res) => {
  const signal = signalOf(req) // Stops the job if nobody is waiting for it.
  res.end(`${await pool.run(35, { signal })}\n`)
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
