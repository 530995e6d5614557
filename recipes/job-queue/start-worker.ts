// Runs a queue's jobs, in a process of their own, until SIGINT or SIGTERM:
// `startWorker(url, async (job) => 'its result', { name, prefix })`.
import { Console } from 'node:console'
import { constants } from 'node:os'
import type { Writable } from 'node:stream'
import { createNodeRedisClient, type Job, Worker } from 'bullmq'
import { createClient } from 'redis'
import { followFailover } from './connect.ts'
import type { QueueName } from './queue.ts'

export interface WorkerOptions extends QueueName {
  /** How many jobs may overlap. Default 1. */
  concurrency?: number
  /** How long a dead worker's job waits to run again. Default 30 s. */
  lockMs?: number
  /** How long a stop waits for Redis after the last job. Default 5 s. */
  stopMs?: number
  /** Where trouble with Redis is reported. Default: standard error. */
  output?: Writable | undefined
}

export function startWorker<Data>(
  url: string,
  run: (job: Job<Data>) => Promise<string>,
  options: WorkerOptions,
): Worker<Data, string> {
  const { name, prefix, concurrency = 1, output } = options
  const { lockMs = 30_000, stopMs = 5000 } = options
  const printer = output ? new Console(output) : console
  // Node's own error would print the URL, password and all.
  if (url && !URL.canParse(url)) throw new TypeError('The Redis URL is invalid')

  // No timeout: a job whose result never reached Redis would be run again.
  const redis = createClient({ url, commandOptions: { timeout: 0 } })
  followFailover(redis)

  let running = 0
  let giveUp: NodeJS.Timeout | undefined

  async function runCounted(job: Job<Data>): Promise<string> {
    running++
    try {
      return await run(job)
    } finally {
      running--
      giveUp?.refresh() // Starts it again, even if it has fired.
    }
  }

  /** The first signal finishes the running jobs. A second does not wait. */
  function stop(signal: NodeJS.Signals): void {
    // A container's process 1 ignores a signal unless it acts on it itself.
    if (giveUp) process.exit(128 + constants.signals[signal])
    // BullMQ's close() would wait for Redis for ever.
    giveUp = setTimeout(() => {
      if (running > 0) return
      printer.error('Stopping without Redis. An unrecorded job will run again')
      process.exit()
    }, stopMs)
    worker.close().finally(() => process.exit())
  }

  const worker = new Worker<Data, string>(name, runCounted, {
    connection: createNodeRedisClient(redis),
    prefix,
    concurrency,
    lockDuration: lockMs,
    stalledInterval: 250, // How often to look for jobs whose lock has expired.
    maxStalledCount: 3, // A job that keeps killing its worker has to stop.
  })
  process.on('SIGINT', stop).on('SIGTERM', stop)
  worker.on('error', (error) => printer.error(`Worker: ${error}`))
  return worker
}
