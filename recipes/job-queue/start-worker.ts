// Runs a queue's jobs, in a process of their own, until SIGINT or SIGTERM:
// `startWorker(url, async (job) => 'its result', { name, prefix })`.
import { createNodeRedisClient, type Job, Worker } from 'bullmq'
import { createClient } from 'redis'
import { followFailover } from './connect.ts'
import type { QueueName } from './queue.ts'
import { Stopper } from './stopper.ts'

export interface WorkerOptions extends QueueName {
  /** How many jobs may overlap. Default 1. */
  concurrency?: number
  /** How long a dead worker's job waits to run again. Default 30 s. */
  lockMs?: number
  /** How long a stop waits for Redis after the last job. Default 5 s. */
  stopMs?: number
}

export function startWorker<Data>(
  url: string,
  run: (job: Job<Data>) => Promise<string>,
  options: WorkerOptions,
): Worker<Data, string> {
  const { name, prefix, concurrency = 1 } = options
  const { lockMs = 30_000, stopMs = 5000 } = options
  // Node's own error would print the URL, password and all.
  if (url && !URL.canParse(url)) throw new TypeError('The Redis URL is invalid')

  // No timeout: a job whose result never reached Redis would be run again.
  const redis = createClient({ url, commandOptions: { timeout: 0 } })
  followFailover(redis)

  const stopper = new Stopper(stopMs)
  const worker = new Worker<Data, string>(name, stopper.waitFor(run), {
    connection: createNodeRedisClient(redis),
    prefix,
    concurrency,
    lockDuration: lockMs,
    stalledInterval: 250, // How often to look for jobs whose lock has expired.
    maxStalledCount: 3, // A job that keeps killing its worker has to stop.
  })
  stopper.closeOnSignal(worker)
  worker.on('error', (error) => console.error(`Worker: ${error}`))
  return worker
}
