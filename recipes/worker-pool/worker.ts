// What each thread runs: load the job's module, then answer every message.
import { parentPort, workerData } from 'node:worker_threads'
import { packError } from './outcome.ts'

if (!parentPort) throw new Error('worker.ts is for WorkerPool to start')
const port = parentPort
const { module, begun } = workerData as {
  module: string
  begun: BigInt64Array
}

async function load(): Promise<(input: unknown) => unknown> {
  const { default: job } = await import(module)
  if (typeof job === 'function') return job
  throw new TypeError(`${module} must export a function as its default`)
}

// A module that cannot load fails each job, and the thread lives on.
const job = await load().catch((error) => () => Promise.reject(error))

async function answer(work: () => unknown): Promise<void> {
  Atomics.add(begun, 0, 1n)
  try {
    // Posting is inside the try because a result may not be cloneable.
    port.postMessage({ outcome: 'returned', value: await work() })
  } catch (error) {
    port.postMessage(packError(error))
  }
}

port.on('message', (input) => answer(() => job(input)))
port.on('messageerror', (error) => answer(() => Promise.reject(error)))
