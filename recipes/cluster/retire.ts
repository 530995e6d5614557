// For a worker: `retireOnSignal(server)` ends it with no request dropped.
import cluster from 'node:cluster'
import type { Server } from 'node:http'
import { drainer } from './drain.ts'

/** How long a connection with no request stays open, in case one is coming. */
const IDLE_MS = 1000
/** How long an open pool or a timer may keep a finished worker alive. */
const LEFTOVER_MS = 5000
/** How long a worker gets to finish when no primary is left to kill it. */
const ORPHAN_MS = 30_000

// #region retire
export function retireOnSignal(server: Server): void {
  const drain = drainer(server, IDLE_MS)
  let isRetiring = false

  async function retire(): Promise<void> {
    if (isRetiring) return
    isRetiring = true
    const hasOwnCleanUp = process.listenerCount('SIGTERM') > 1
    await drain()
    // Hands back any connection that the primary has just sent.
    if (cluster.worker?.isConnected()) cluster.worker.disconnect()
    if (!hasOwnCleanUp) setTimeout(() => process.exit(), LEFTOVER_MS).unref()
  }
  // #endregion

  function catchSignals(): void {
    // First, while a listener that was added with `once` can still be counted.
    process.prependListener('SIGTERM', retire).prependListener('SIGINT', retire)
    cluster.worker?.once('disconnect', outlivePrimary)
  }
  // Until it listens, a worker has no requests, and a signal may simply end it.
  if (server.listening) catchSignals()
  else server.once('listening', catchSignals)
}

/** If the primary dies, Node would end the worker in the middle of its work. */
function outlivePrimary(): void {
  const { worker } = cluster
  if (!worker || worker.exitedAfterDisconnect) return
  worker.exitedAfterDisconnect = true
  process.kill(process.pid, 'SIGTERM')
  setTimeout(() => process.exit(1), ORPHAN_MS).unref()
}
