import {
  type JobQueue,
  openQueue,
  type QueueName,
  type QueueOptions,
} from './queue.ts'
import type { Receipt } from './receipts.ts'
import { PREFIX, QUEUE_NAME } from './settings.ts'

export type Jobs = JobQueue<Receipt>
export type JobsOptions = Omit<QueueOptions, keyof QueueName>

/** Opens the queue of receipts. */
export function openJobs(
  url: string,
  options: JobsOptions = {},
): Promise<Jobs & { close(): void }> {
  return openQueue(url, { ...options, name: QUEUE_NAME, prefix: PREFIX })
}
