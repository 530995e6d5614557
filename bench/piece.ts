import { readdirSync } from 'node:fs'
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import { basename } from 'node:path'

export type Listener = (req: IncomingMessage, res: ServerResponse) => unknown

/** Makes one side's listener, for a workload's size. It runs in an empty folder. */
export type Factory = (size: number, server: Server) => Listener | Promise<Listener>

export interface Workload {
  title: string
  /** The least that the recipe should do for each unit that a peer does. */
  target: number
  /** Given to the side's factory. It is also the length of an event or a message. */
  size: number
  connections: number
  /** The server needs a second core, so it is not pinned to one. */
  threaded?: boolean
  path: string
  headers?: Record<string, string>
  /** Makes each request a POST of this. */
  body?: string | Buffer<ArrayBuffer>
  /** A header that takes these values in turn, in place of the one in `headers`. */
  varying?: { header: string; values(): string[] }
  /** Each connection is a WebSocket. One sends, and all must get what it sent. */
  webSocket?: boolean
  /** The `Content-Encoding` that every side must answer with. */
  coding?: string
  /** Other headers that it must answer with. */
  expectedHeaders?: Record<string, string>
  /** The body that every side must return. Absent for an event stream or a WebSocket. */
  expected?: string
  /** Throws unless the server's folder shows this many requests. Its output is in `stdout` there. */
  checkFiles?(folder: string, requests: number): void
}

/** What each file in pieces/ exports. */
export interface Piece {
  workloads: Workload[]
  /** The workloads count the same kind of work at two sizes, so their costs can be compared. */
  sameWork?: boolean
  /** It is made of several pieces, so the target of coming within 10% of bare is not for it. */
  composed?: boolean
  /** `bare` is the limit: plain node:http doing only what no side can avoid. The others are peers. */
  listeners: { recipe: Factory; bare: Factory; [peer: string]: Factory }
}

export const pieceNames = readdirSync(new URL('./pieces', import.meta.url)).map((file) =>
  basename(file, '.ts'),
)

export async function loadPiece(name: string): Promise<Piece> {
  return (await import(`./pieces/${name}.ts`)).default
}
