import { pbkdf2Sync } from 'node:crypto'
import { parentPort, workerData } from 'node:worker_threads'

/** Native work, because the time of a JavaScript loop depends on how it happened to be compiled. */
export default function churn(steps: number): string {
  return steps === 0 ? 'done' : pbkdf2Sync('text', 'salt', steps, 16, 'sha256').toString('hex')
}

// The bare side runs this file as a worker, with no pool around it.
if (workerData === 'bare') {
  parentPort?.on('message', (steps) => parentPort?.postMessage(churn(steps)))
}
