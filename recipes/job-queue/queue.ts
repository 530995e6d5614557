// The server's side of a job queue: `await openQueue(url, { name, prefix })`,
// then `add(data)` and `status(id)`. `startWorker` runs the jobs.

import { randomUUID } from 'node:crypto'
import type { Writable } from 'node:stream'
import { createNodeRedisClient, Queue } from 'bullmq'
import { connect } from './connect.ts'
import { HttpError } from './http-error.ts'

/** The server and its workers must agree on these. */
export interface QueueName {
  name: string
  /** Starts every key, to keep them apart from other uses of this Redis. */
  prefix: string
}

export interface JobStatus {
  state: string
  runs?: number
  result?: string | undefined
}

export interface JobQueue<Data> {
  /** Resolves with the job's id once it is stored, or rejects with a 503. */
  add(data: Data): Promise<string>
  status(id: string): Promise<JobStatus | undefined>
}

export interface QueueOptions extends QueueName {
  /** About how many unfinished jobs to accept. Default 10,000. */
  maxBacklog?: number
  /** How often a job may fail. Default 20, which spans three days. */
  attempts?: number
  /** The pause before the first retry. It then doubles. Default 500 ms. */
  retryDelayMs?: number
  /** How long to wait for each answer from Redis. Default 5 s. */
  timeoutMs?: number
  /** Where an outage is printed. Default: standard error. */
  output?: Writable | undefined
}

const DAY_IN_SECONDS = 24 * 60 * 60
const RETRY = { 'Retry-After': '5' }

/** Resolves even if Redis is down. Until it is back, each call is a 503. */
export async function openQueue<Data>(
  url: string,
  options: QueueOptions,
): Promise<JobQueue<Data> & { close(): void }> {
  const { name, prefix, maxBacklog = 10_000, timeoutMs = 5000 } = options
  const { attempts = 20, retryDelayMs = 500 } = options
  // A client is waiting, so fail rather than wait for Redis to return.
  const redis = await connect(url, { timeoutMs, output: options.output })
  const queue = new Queue<unknown, string>(name, {
    connection: createNodeRedisClient(redis),
    prefix,
    // Or every call would wait until Redis had first been reached.
    skipWaitingForReady: true,
    skipVersionCheck: true, // The workers check it.
    defaultJobOptions: {
      attempts,
      backoff: { type: 'exponential', delay: retryDelayMs },
      // Or Redis would keep every finished job for ever.
      removeOnComplete: { age: DAY_IN_SECONDS, count: 10_000 },
      removeOnFail: { age: 7 * DAY_IN_SECONDS, count: 10_000 },
    },
  })
  queue.on('error', () => {}) // `connect` reports the same outage.

  return {
    async add(data: Data): Promise<string> {
      if ((await queue.count().catch(unavailable)) >= maxBacklog) {
        throw new HttpError(503, 'Too many jobs wait', { headers: RETRY })
      }
      const jobId = randomUUID() // BullMQ's own ids are 1, 2, 3: easy to guess.
      await queue.add(name, data, { jobId }).catch(maybeStored)
      return jobId
    },

    async status(id: string): Promise<JobStatus | undefined> {
      // An id becomes part of a key, and `meta` or `wait` is one of BullMQ's.
      if (!/^[0-9a-f-]{36}$/.test(id)) return undefined
      // State first, so that a completed job is never read without its result.
      const state = await queue.getJobState(id).catch(unavailable)
      const job = await queue.getJob(id).catch(unavailable)
      if (!job || state === 'unknown') return undefined
      const result = state === 'completed' ? job.returnvalue : undefined
      return { state, runs: job.attemptsStarted, result }
    },

    close: (): void => redis.destroy(),
  }
}

function unavailable(cause: unknown): never {
  throw new HttpError(503, 'The queue is down', { cause, headers: RETRY })
}

/** With no Retry-After, since a second try could store a second job. */
function maybeStored(cause: unknown): never {
  if (cause instanceof TypeError) throw cause // JSON cannot hold the data.
  throw new HttpError(503, 'The job may not have been stored', { cause })
}
