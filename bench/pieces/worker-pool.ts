import type { ServerResponse } from 'node:http'
import { Worker } from 'node:worker_threads'
import { WorkerPool } from '../../recipes/worker-pool/pool.ts'
import churn from '../job.ts'
import type { Piece } from '../piece.ts'

const job = new URL('../job.ts', import.meta.url)
const threads = 2

export default {
  workloads: [
    { title: 'Tiny jobs', size: 0, connections: 32 },
    { title: '20 ms jobs', size: 160000, connections: 4 },
  ].map((workload) => ({
    ...workload,
    target: 1,
    threaded: true,
    path: '/',
    expected: churn(workload.size),
  })),
  listeners: {
    recipe(steps) {
      const pool = new WorkerPool<number, string>(job, { size: threads })
      return async (_req, res) => res.end(await pool.run(steps))
    },
    async Piscina(steps) {
      const { Piscina } = await import('piscina')
      const pool = new Piscina({ filename: job.href, minThreads: threads, maxThreads: threads })
      return async (_req, res) => res.end(await pool.run(steps))
    },
    bare(steps) {
      const lanes = Array.from({ length: threads }, () => {
        const waiting: ServerResponse[] = []
        const worker = new Worker(job, { workerData: 'bare' })
        worker.on('message', (result) => waiting.shift()?.end(result))
        return { worker, waiting }
      })
      let turn = 0
      return (_req, res) => {
        const lane = lanes[turn++ % threads]
        lane?.waiting.push(res)
        lane?.worker.postMessage(steps)
      }
    },
  },
} satisfies Piece
