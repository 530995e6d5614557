// Runs this program once for each core, and keeps those workers running:
//   if (cluster.isPrimary) await supervise()
// SIGHUP replaces the workers one by one. SIGTERM and SIGINT stop them.
import cluster, { type Address, type Worker } from 'node:cluster'
import { Console } from 'node:console'
import { availableParallelism } from 'node:os'
import type { Writable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { followLinks } from './follow-links.ts'

export interface SuperviseOptions {
  workers?: number | undefined
  /**
   * How long a worker gets to start listening, and to finish when asked.
   * Default 30 s, but 9.5 s when all are stopping, since Docker allows ten.
   */
  graceMs?: number | undefined
  /** Where deaths and restarts are printed. Default: standard output. */
  output?: Writable | undefined
  /** Is given each of those messages, in place of printing. */
  log?: ((line: string) => void) | undefined
}

const FIRST_PAUSE_MS = 100
/** A worker that has lived this long was healthy, so the pauses start over. */
const LONGEST_PAUSE_MS = 30_000

/** Resolves with the port once all listen. Rejects if one cannot start. */
export async function supervise({
  workers = availableParallelism(),
  graceMs,
  output,
  log = (output ? new Console(output) : console).log,
}: SuperviseOptions = {}): Promise<number> {
  if (!Number.isInteger(workers) || workers < 1) {
    throw new RangeError(`workers must be 1 or more, not ${workers}`)
  }
  const turnoverMs = graceMs ?? 30_000
  const stopMs = graceMs ?? 9500
  followLinks()
  const serving = new Set<Worker>()
  const stopping = new AbortController()
  const { signal } = stopping

  /** Resolves with the port once the new worker listens. */
  async function add(pauseMs = FIRST_PAUSE_MS): Promise<number> {
    signal.throwIfAborted()
    const worker = cluster.fork()
    closeUndelivered(worker)
    const port = await listening(worker, turnoverMs)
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

  // #region replace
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
  // #endregion

  // #region restart
  async function restart(): Promise<void> {
    log('Restarting the workers')
    const departures: Promise<boolean>[] = []
    for (const old of [...serving]) {
      await add()
      // If it has died meanwhile, it is being replaced, so one is left over.
      const [leaving] = serving.has(old) ? [old] : serving
      if (leaving && serving.delete(leaving)) {
        departures.push(dismiss(leaving, turnoverMs))
      }
    }
    await Promise.all(departures) // Until then, old code may still answer.
    log('Every worker is new')
  }
  // #endregion

  async function stop(): Promise<boolean> {
    stopping.abort()
    serving.clear()
    const all = Object.values(cluster.workers ?? {})
    const ends = all.map((worker) => !worker || dismiss(worker, stopMs))
    return (await Promise.all(ends)).every(Boolean)
  }

  /** Asks a worker to go, and kills it after `ms`. True if it left cleanly. */
  async function dismiss(worker: Worker, ms: number): Promise<boolean> {
    if (worker.isDead()) return true
    worker.process.kill('SIGTERM')
    setTimeout(() => worker.process.kill('SIGKILL'), ms).unref()
    const end = await new Promise((gone) => {
      worker.once('exit', (code, cause) => gone(cause ?? code))
    })
    if (end === 0 || end === 'SIGTERM' || end === 'SIGINT') return true
    log(`A worker ended with ${end}`)
    return false
  }

  const starts = Promise.all(Array.from({ length: workers }, () => add()))
  // One restart at a time.
  let turn: Promise<unknown> = starts.catch(stop)
  process.on('SIGHUP', () => {
    turn = turn.then(restart).catch((error: Error) => {
      if (!signal.aborted) log(`${error.message}. The old workers carry on`)
    })
  })
  for (const name of ['SIGTERM', 'SIGINT']) {
    process.on(name, async () => {
      if (!signal.aborted && !(await stop())) process.exitCode = 1
    })
  }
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

/**
 * The primary keeps a connection until its worker confirms that it has it.
 * If the worker dies first, Node would leave that client waiting for ever.
 */
function closeUndelivered({ process: child }: Worker): void {
  type Handle = { close(): void }
  let newest: Handle | undefined
  const { send } = child
  child.send = (...args: unknown[]) => {
    const [message, handle] = args as [{ act?: string }?, Handle?]
    if (message?.act === 'newconn') newest = handle
    return Reflect.apply(send, child, args)
  }
  // A worker is sent one at a time, and closing one twice does nothing.
  child.once('exit', () => newest?.close())
}
