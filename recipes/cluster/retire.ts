// For a worker: `retireOnSignal(server)` ends it with no request dropped.
import cluster from 'node:cluster'
import type { Server } from 'node:http'
import { Server as TcpServer } from 'node:net'

// #region retire
export function retireOnSignal(server: Server): void {
  let isRetiring = false
  function retire(): void {
    if (isRetiring) return
    isRetiring = true
    server.prependListener('request', (_req, res) => {
      res.setHeader('Connection', 'close')
    })
    // Unlike server.close(), this leaves idle connections open.
    TcpServer.prototype.close.call(server, leave)
  }
  function catchSignals(): void {
    process.on('SIGTERM', retire).on('SIGINT', retire)
  }
  // Until it listens, a worker has no requests, and a signal may simply end it.
  if (server.listening) catchSignals()
  else server.once('listening', catchSignals)
}

/** The primary may have just sent a connection, which exiting would lose. */
function leave(): void {
  if (!cluster.worker?.isConnected()) process.exit()
  // This waits for the primary's answer, and hands back what comes meanwhile.
  cluster.worker.disconnect().once('disconnect', () => process.exit())
}
// #endregion
