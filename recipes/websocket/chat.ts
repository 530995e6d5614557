// A WebSocket chat room. Make one `new Chat(options)`, and call its
// `upgrade(req, socket, head)` from the server's `upgrade` event.
import { Console } from 'node:console'
import type { IncomingMessage } from 'node:http'
import type { Duplex, Writable } from 'node:stream'
import { type WebSocket, WebSocketServer } from 'ws'
import { crossOriginCheck, type OriginOptions } from './cross-origin.ts'
import { refuseUpgrade } from './handshake.ts'

export interface ChatOptions extends OriginOptions {
  /** How many may be connected. The next gets 503. Default 1000. */
  maxClients?: number
  /** A larger message closes the connection with 1009. Default 4 KiB. */
  maxMessageBytes?: number
  /** More in one heartbeat closes the connection with 1008. Default 100. */
  maxMessages?: number
  /** How far a client may fall behind before it is dropped. Default 1 MiB. */
  maxBufferedBytes?: number
  /** The time between pings, and the time to answer one. Default 30 s. */
  heartbeatMs?: number
  /** How long `close` waits for a client to say goodbye. Default 1 s. */
  closeMs?: number
  /** Where a client's bad messages are reported. Default: standard error. */
  output?: Writable | undefined
}

type Limits = Required<
  Omit<ChatOptions, 'maxMessageBytes' | 'trustedOrigins' | 'output'>
>

/** How much text may go out between two pings. */
const PING_EVERY_CHARS = 16_384

/** Passes each text message to everyone who is connected. */
export class Chat {
  readonly #options: Limits
  readonly #isCrossOrigin: (req: IncomingMessage) => boolean
  readonly #server: WebSocketServer
  readonly #printer: Console
  #charsSincePing = 0

  constructor({
    maxClients = 1000,
    maxMessageBytes = 4096,
    maxMessages = 100,
    maxBufferedBytes = 2 ** 20,
    heartbeatMs = 30_000,
    closeMs = 1000,
    trustedOrigins = [],
    output,
  }: ChatOptions = {}) {
    this.#options = {
      maxClients,
      maxMessages,
      maxBufferedBytes,
      heartbeatMs,
      closeMs,
    }
    this.#printer = output ? new Console(output) : console
    this.#isCrossOrigin = crossOriginCheck({ trustedOrigins })
    this.#server = new WebSocketServer({
      noServer: true,
      maxPayload: maxMessageBytes,
    })
  }

  /** The number of connected clients. */
  get size(): number {
    return this.#server.clients.size
  }

  upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): void {
    if (this.#isCrossOrigin(req)) {
      refuseUpgrade(socket, 403)
    } else if (this.size >= this.#options.maxClients) {
      refuseUpgrade(socket, 503)
    } else {
      this.#server.handleUpgrade(req, socket, head, (ws) => this.#join(ws))
    }
  }

  broadcast(text: string): void {
    // The heartbeat's ping waits behind all that a slow client has yet to read.
    // Pings among the messages let it show, on the way, that it is alive.
    this.#charsSincePing += text.length
    const withPing = this.#charsSincePing >= PING_EVERY_CHARS
    if (withPing) this.#charsSincePing = 0
    const bytes = Buffer.from(text) // Once, rather than for each client.
    for (const client of this.#server.clients) {
      if (client.bufferedAmount > this.#options.maxBufferedBytes) {
        client.terminate() // close() would only join the queue.
      } else if (client.readyState === client.OPEN) {
        client.send(bytes, { binary: false })
        if (withPing) client.ping()
      }
    }
  }

  /** Says goodbye to everyone, and answers newcomers with 503. */
  close(): void {
    this.#server.close()
    for (const client of this.#server.clients) client.close(1001, 'Going away')
    // A client that has stopped reading never answers, and ws would wait 30 s.
    setTimeout(() => {
      for (const client of this.#server.clients) client.terminate()
    }, this.#options.closeMs).unref()
  }

  #join(client: WebSocket): void {
    let answered = true
    let messages = 0
    const heartbeat = setInterval(() => {
      if (!answered) return client.terminate()
      answered = false
      messages = 0
      client.ping()
    }, this.#options.heartbeatMs)

    client.on('pong', () => {
      answered = true
    })
    client.on('close', () => clearInterval(heartbeat))
    // ws is already closing the connection. Unheard, this ends the process.
    // #region error
    client.on('error', (error) =>
      this.#printer.error(`Closed: ${error.message}`),
    )
    // #endregion
    client.on('message', (data, isBinary) => {
      if (client.readyState !== client.OPEN) return
      if (isBinary) {
        client.close(1003, 'Text only')
      } else if (++messages > this.#options.maxMessages) {
        client.close(1008, 'Too many messages')
      } else {
        this.broadcast(data.toString())
      }
    })
  }
}
