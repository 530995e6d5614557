// Shared: this file is the same in every recipe that has it.
import {
  Server as HttpServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import { Server, type Socket } from 'node:net'
import { type TLSSocket, Server as TlsServer } from 'node:tls'
import { cut } from './cut.ts'
import { RawConnections } from './raw-connections.ts'

/**
 * Watches a server's connections. The function that it returns stops listening
 * and resolves when all have closed. Until then, a connection with no request
 * gets `idleMs` to send one. If `giveUp` aborts, all of them are cut.
 */
export function drainer(
  server: Server,
  idleMs: number,
): (giveUp?: AbortSignal) => Promise<void> {
  const raw = new RawConnections(server)
  /** The connections that speak HTTP/1. */
  const sockets = new Set<Socket>()
  // Responses leave in order, so a connection is busy until its newest is over.
  const newest = new WeakMap<Socket, ServerResponse>()
  const timers = new WeakMap<Socket, NodeJS.Timeout>()
  let draining = false

  async function drain(giveUp?: AbortSignal): Promise<void> {
    draining = true
    for (const socket of sockets) retire(socket)
    raw.retire(idleMs)
    giveUp?.addEventListener('abort', cutAll)
    // Only stop listening. http.Server's own close() would also destroy
    // connections whose response has ended but has not all been sent.
    await new Promise((resolve) => Server.prototype.close.call(server, resolve))
    await raw.closed()
  }

  function retire(socket: Socket): void {
    clearTimeout(timers.get(socket))
    const res = newest.get(socket)
    // Sends `Connection: close`, unless the head has already gone.
    if (res) res.shouldKeepAlive = false
    // Not at once, because a request may be on its way.
    else timers.set(socket, setTimeout(closeIfIdle, idleMs, socket).unref())
  }

  function closeIfIdle(socket: Socket): void {
    // Timers run before sockets are read, so let a waiting request in first.
    setImmediate(() => newest.has(socket) || socket.destroy())
  }

  function cutAll(): void {
    for (const socket of sockets) {
      const res = newest.get(socket)
      if (res) cut(res)
    }
    raw.destroy()
  }

  function onConnection(socket: Socket): void {
    raw.waitFor(socket)
    sockets.add(socket)
    socket.once('close', () => sockets.delete(socket))
    if (draining) retire(socket)
  }

  function onRequest({ socket }: IncomingMessage, res: ServerResponse): void {
    if (!sockets.has(socket)) return
    // A client may send a request without waiting for the previous answer,
    // which then must not be the one that closes the connection.
    const previous = newest.get(socket)
    if (draining && previous) previous.shouldKeepAlive = true
    newest.set(socket, res)
    if (draining) retire(socket)
    res.once('close', () => {
      if (newest.get(socket) !== res) return
      newest.delete(socket)
      if (draining) retire(socket)
    })
  }

  if (server instanceof HttpServer) server.on('connection', onConnection)
  if (server instanceof TlsServer) {
    server.on('secureConnection', (socket: TLSSocket) => {
      if (socket.alpnProtocol !== 'h2') onConnection(socket)
    })
  }
  server.prependListener('request', onRequest)
  // This event replaces 'request' for some uploads, but only if listened for.
  if (server.listenerCount('checkContinue') > 0) {
    server.prependListener('checkContinue', onRequest)
  }
  return drain
}
