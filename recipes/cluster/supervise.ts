// Runs this program once for each core, and keeps those workers running:
//   if (cluster.isPrimary) await supervise()
// SIGHUP replaces the workers one by one. SIGTERM and SIGINT stop them.
import cluster, { type Address, type Worker } from 'node:cluster'
import { availableParallelism } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'

export interface Options {
  workers?: number | undefined
  /** How long a worker gets to start listening, and to finish when asked. */
  graceMs?: number | undefined
  log?: ((line: string) => void) | undefined
}

const FIRST_PAUSE_MS = 100
/** A worker that has lived this long was healthy, so the pauses start over. */
const LONGEST_PAUSE_MS = 30_000

/** Resolves with the port once all listen. Rejects if one cannot start. */
export async function supervise({
  workers = availableParallelism(),
  graceMs = 30_000,
  log = console.log,
}: Options = {}): Promise<number> {
  if (!Number.isInteger(workers) || workers < 1) {
    throw new RangeError(`workers must be 1 or more, not ${workers}`)
  }
  const serving = new Set<Worker>()
  const stopping = new AbortController()
  const { signal } = stopping

  /** Resolves with the port once the new worker listens. */
  async function add(pauseMs = FIRST_PAUSE_MS): Promise<number> {
    signal.throwIfAborted()
    const worker = cluster.fork()
    const port = await listening(worker, graceMs)
    const since = Date.now()
    serving.add(worker)
    worker.once('exit', (code, cause) => {
      if (!serving.delete(worker)) return // It was asked to go.
      const wasHealthy = Date.now() - since > LONGEST_PAUSE_MS
      log(`A worker ended with ${cause ?? code}`)
      void replace(wasHealthy ? FIRST_PAUSE_MS : pauseMs)
    })
    return port
  }

  async function replace(pauseMs: number): Promise<void> {
    if (signal.aborted) return
    log(`Starting another in ${pauseMs} ms`)
    const nextMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)
    try {
      await sleep(pauseMs, undefined, { signal })
      await add(nextMs)
      log(`${serving.size} of ${workers} workers are serving`)
    } catch {
      void replace(nextMs)
    }
  }

  async function restart(): Promise<void> {
    log('Restarting the workers')
    for (const old of [...serving]) {
      await add()
      // If it has died meanwhile, it is being replaced, so one is left over.
      const [leaving] = serving.has(old) ? [old] : serving
      if (leaving && serving.delete(leaving)) void dismiss(leaving, graceMs)
    }
    log('Every worker is new')
  }

  async function stop(): Promise<void> {
    stopping.abort()
    serving.clear()
    const all = Object.values(cluster.workers ?? {})
    await Promise.all(all.map((worker) => worker && dismiss(worker, graceMs)))
  }

  const starts = Promise.all(Array.from({ length: workers }, () => add()))
  // One restart at a time.
  let turn: Promise<unknown> = starts.catch(stop)
  process.on('SIGHUP', () => {
    turn = turn.then(restart).catch((error: Error) => {
      if (!signal.aborted) log(`${error.message}. The old workers carry on`)
    })
  })
  process.on('SIGTERM', stop).on('SIGINT', stop)
  // After a failure, wait for `stop`: a worker left behind fails with EPIPE.
  await turn
  const [port = 0] = await starts
  return port
}

function listening(worker: Worker, graceMs: number): Promise<number> {
  const timer = setTimeout(() => worker.process.kill('SIGKILL'), graceMs)
  return new Promise<number>((resolve, reject) => {
    worker.once('listening', ({ port }: Address) => resolve(port))
    worker.once('exit', () => reject(new Error('A worker could not start')))
    // Also heard when a message is sent to a worker that has just died.
    worker.on('error', reject)
  }).finally(() => clearTimeout(timer))
}

async function dismiss(worker: Worker, graceMs: number): Promise<void> {
  if (worker.isDead()) return
  worker.process.kill('SIGTERM')
  setTimeout(() => worker.process.kill('SIGKILL'), graceMs).unref()
  await new Promise((gone) => worker.once('exit', gone))
}
