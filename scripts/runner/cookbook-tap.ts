// Loaded ahead of a live page's server, in both engines. It prints what the server's connections
// do, for the timeline. It must change nothing: it adds no listener that Node or a program would
// act on, keeps no process alive, and never reads a socket's address, which Node would then cache.
import { subscribe } from 'node:diagnostics_channel'
import { IncomingMessage, type ServerResponse } from 'node:http'
import { type AddressInfo, type Server, Socket } from 'node:net'
import { isMainThread } from 'node:worker_threads'
import { type Bytes, type Happening, type Lane, tapMarker } from '../core/timeline/events.ts'

/** A line stays under 4 KiB, so that those of a cluster's processes do not mix in one pipe. */
const kept = { start: 2048, end: 256 }
const mostPerSecond = 500
const tickMs = 10
const blockedAfterMs = 50
/** The thread is watched while a client is connected, and for this long afterwards. */
const watchOnMs = 2000

interface Inner extends Socket {
  /** The TCP socket under a TLS one. */
  _parent?: Inner | null
  parser?: unknown
  _httpMessage?: ServerResponse | null
  resetAndClosing?: boolean
}

interface Connection {
  lane: Lane
  /** Until its opening has been printed. */
  openedAt: number | undefined
  hasEnded?: boolean
}

type Chunk = { chunk: unknown; encoding?: unknown }

const { now } = Date
const connections = new WeakMap<Socket, Connection>()
const servers = new WeakSet<Server>()
const { stdout, stderr } = process
const print = stderr.write.bind(stderr)
let second = { start: 0, events: 0 }
let opened = 0
const clients = { open: 0, lastSeen: 0 }
let watcher: NodeJS.Timeout | undefined

/** `describe` is not called during a flood, which then costs the server nothing. */
function record(describe: () => Happening, at = now()): void {
  if (now() - second.start >= 1000) second = { start: now(), events: 0 }
  if (++second.events > mostPerSecond + 1 || !stderr.writable) return
  const event = second.events > mostPerSecond ? { type: 'flood' } : describe()
  print(`${tapMarker}${JSON.stringify({ ...event, at })}\n`)
}

function bytesOf(chunks: Chunk[]): Bytes {
  const parts = chunks.map(({ chunk, encoding }) =>
    chunk instanceof Uint8Array
      ? chunk
      : Buffer.from(
          String(chunk),
          Buffer.isEncoding(`${encoding}`) ? (encoding as 'utf8') : 'utf8',
        ),
  )
  const size = parts.reduce((sum, { length }) => sum + length, 0)
  if (size <= kept.start + kept.end) return { size, start: Buffer.concat(parts).toString('base64') }
  const end = Buffer.concat(parts.map((part) => part.subarray(-kept.end))).subarray(-kept.end)
  const start = Buffer.concat(parts, kept.start)
  return { size, start: start.toString('base64'), end: end.toString('base64') }
}

function open(socket: Socket, isOutgoing: boolean, port?: number): Connection {
  const lane = { id: `${process.pid}-${++opened}`, isOutgoing, port }
  const connection = { lane, openedAt: now() }
  connections.set(socket, connection)
  return connection
}

/** Undefined for a pipe, such as standard output. */
function connectionOf(socket: Inner): Connection | undefined {
  const tcp = socket._parent ?? socket
  const known = connections.get(socket) ?? connections.get(tcp)
  if (known || !tcp.server) return known
  clients.open++
  tcp.once('close', () => Object.assign(clients, { open: clients.open - 1, lastSeen: now() }))
  watchThread()
  return open(tcp, false, (tcp.server.address() as AddressInfo | null)?.port)
}

function recordOn(socket: Inner, describe: (lane: Lane) => Happening): void {
  const connection = connectionOf(socket)
  if (!connection) return
  const { lane, openedAt } = connection
  connection.openedAt = undefined
  if (openedAt) record(() => ({ type: 'open', lane }), openedAt)
  record(() => describe(lane))
}

function recordRequest(req: IncomingMessage): void {
  const fields = req.rawHeaders.map((text, index) => text + (index % 2 ? '\r\n' : ': '))
  const chunk = `${req.method} ${req.url} HTTP/${req.httpVersion}\r\n${fields.join('')}\r\n`
  recordOn(req.socket, (lane) => ({
    type: 'request',
    lane,
    bytes: bytesOf([{ chunk, encoding: 'latin1' }]),
  }))
}

function recordWrite(socket: Inner, chunks: Chunk[]): void {
  // Node ends a response with an empty write, which sends nothing.
  if (chunks.every(({ chunk }) => (chunk as string).length === 0)) return
  if (socket.connecting) {
    // Nothing leaves until the connection is made, and it may never be.
    socket.prependOnceListener('connect', () => recordWrite(socket, chunks))
    return
  }
  const isChunked = socket._httpMessage?.chunkedEncoding
  recordOn(socket, (lane) => ({ type: 'write', lane, bytes: bytesOf(chunks), isChunked }))
}

/** Only the first ending counts: the other side's follows from it. */
function recordEnd(
  socket: Inner,
  by: 'server' | 'peer',
  how: 'closed' | 'cut' | 'reset',
  code?: string,
): void {
  const connection = connectionOf(socket)
  if (!connection || connection.hasEnded) return
  connection.hasEnded = true
  // The runner makes empty connections, to learn whether the server still answers.
  const isEmpty = connection.openedAt && !connection.lane.isOutgoing && socket.bytesRead === 0
  if (isEmpty && by === 'peer') return
  recordOn(socket, (lane) =>
    code ? { type: 'failed', lane, code } : { type: 'end', lane, by, how },
  )
}

function recordDestroy(socket: Inner, error?: NodeJS.ErrnoException | null): void {
  const code = error?.syscall || error?.name === 'AggregateError' ? error.code : undefined
  if (code === 'ECONNRESET' || code === 'EPIPE') recordEnd(socket, 'peer', 'reset')
  else if (socket.resetAndClosing) recordEnd(socket, 'server', 'reset')
  else {
    // Node also destroys an idle connection, which the other side sees as an ordinary close.
    const isMidway = socket._httpMessage?.writableEnded === false || socket.writableLength > 0
    recordEnd(socket, 'server', isMidway ? 'cut' : 'closed', code)
  }
}

/** A timer that fires late shows that the thread could not run anything else. */
function watchThread(): void {
  let due = now() + tickMs
  watcher ??= setInterval(() => {
    const ms = now() - due
    if (ms >= blockedAfterMs) record(() => ({ type: 'blocked', ms }), due)
    due = now() + tickMs
    if (clients.open > 0 || now() - clients.lastSeen < watchOnMs) return
    clearInterval(watcher)
    watcher = undefined
  }, tickMs).unref()
}

function before<Self, Args extends unknown[]>(
  owner: Self,
  name: keyof Self,
  observe: (self: Self, ...args: Args) => void,
): void {
  const original = owner[name] as (...args: Args) => unknown
  function value(this: Self, ...args: Args): unknown {
    observe(this, ...args)
    return original.apply(this, args)
  }
  Object.defineProperty(owner, name, { value, writable: true, configurable: true })
}

function install(): void {
  subscribe('net.server.socket', (message) => {
    const { socket } = message as { socket: Inner }
    connectionOf(socket)
    const { server } = socket
    if (!server || servers.has(server)) return
    servers.add(server)
    // Node announces no request that upgrades. A first listener would change what it does with one.
    if (server.listenerCount('upgrade') > 0) server.prependListener('upgrade', recordRequest)
  })
  subscribe('net.client.socket', (message) => {
    const { socket } = message as { socket: Socket }
    const { lane } = open(socket, true)
    socket.once('connectionAttempt', (_address, port) => Object.assign(lane, { port }))
  })
  subscribe('http.server.request.start', (message) =>
    recordRequest((message as { request: IncomingMessage }).request),
  )
  before(IncomingMessage.prototype, 'push', (req, chunk: unknown) => {
    // The response to an outgoing request has no method, and is recorded from its socket.
    if (!req.method || !chunk || !req.socket) return
    recordOn(req.socket, (lane) => ({
      type: 'read',
      lane,
      bytes: bytesOf([{ chunk }]),
      isBody: true,
    }))
  })

  const sockets: Inner = Socket.prototype
  before(sockets, 'push', (socket, chunk: unknown) => {
    if (chunk === null) recordEnd(socket, 'peer', 'closed')
    else if (!(socket.parser && socket.server))
      recordOn(socket, (lane) => ({ type: 'read', lane, bytes: bytesOf([{ chunk }]) }))
  })
  before(sockets, '_write', (socket, chunk: unknown, encoding: unknown) =>
    recordWrite(socket, [{ chunk, encoding }]),
  )
  before(sockets, '_writev', recordWrite)
  before(sockets, '_final', (socket) => recordEnd(socket, 'server', 'closed'))
  before(sockets, '_destroy', recordDestroy)

  for (const output of [stdout, stderr]) {
    before(output, 'write', (_output, chunk: unknown, encoding: unknown) =>
      record(() => ({ type: 'log', bytes: bytesOf([{ chunk, encoding }]) })),
    )
  }
  before(process, 'emit', (_process, name: unknown) => {
    if (typeof name === 'string' && /^SIG[A-Z\d]+$/.test(name))
      record(() => ({ type: 'signal', name }))
  })
}

// Threads and forks inherit the tap. A fork's output may be its parent's to read, unless it is a
// cluster's worker.
if (isMainThread && (!process.send || process.getBuiltinModule('node:cluster').isWorker)) install()
