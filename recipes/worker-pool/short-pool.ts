// The heart of `WorkerPool`: a few threads, and a queue of jobs for them.
import { createServer } from 'node:http'
import { Worker } from 'node:worker_threads'

// #region queue
const file = new URL('./short-pool-worker.ts', import.meta.url)
const idle = [new Worker(file), new Worker(file)]
const queue: { input: number; resolve: (result: number) => void }[] = []

function run(input: number): Promise<number> {
  return new Promise((resolve) => {
    queue.push({ input, resolve })
    const worker = idle.pop()
    if (worker) takeNextJob(worker)
  })
}

function takeNextJob(worker: Worker): void {
  const job = queue.shift()
  if (!job) {
    idle.push(worker)
    return
  }
  console.log(`Worker ${worker.threadId} starts a job`)
  worker.postMessage(job.input)
  worker.once('message', (result) => {
    console.log(`Worker ${worker.threadId} is done`)
    job.resolve(result)
    takeNextJob(worker)
  })
}
// #endregion

// #region limit
const server = createServer(async (_req, res) => {
  if (queue.length >= 8) return res.writeHead(503).end('The queue is full\n')
  const result = await run(38)
  return res.end(`${result}\n`)
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
