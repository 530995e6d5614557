// What the kernel and a Node process, each in a worker of its own, say to each other.
import type { Manifest, Prepared } from '../assets.ts'
import type { Address } from '../system/addresses.ts'
import type { Change, Inode } from '../system/inodes.ts'

/** How much a socket may have sent that its peer has not read. */
export const windowBytes: number = 2 ** 20

export type Main = { file: string } | { code: string; print: boolean; type?: string }

/** A value for another thread, with the imitated shared memory that is in it. */
export interface Parcel {
  value: unknown
  shared: Map<string, ArrayBuffer>
}

export interface Launch {
  main: Main
  argv: string[]
  execArgv: string[]
  env: Record<string, string>
  cwd: string
  pid: number
  /** Differs between the threads of one process. */
  id: number
  root: Inode
  /** The addresses that are taken, as `portKey` writes them. */
  ports: string[]
  manifest: Manifest
  core: Blob
  /** What the build has made of each shipped file, by the file's text. */
  prepared: Map<string, Prepared>
  thread?: { data: Parcel }
  /** Load the timeline's tap first. */
  isTapped?: boolean
}

/** What a socket sends to the socket at the other end. */
export type Segment =
  { kind: 'data'; bytes: Uint8Array } | { kind: 'read'; bytes: number } | { kind: 'end' | 'reset' }

export type ThreadNews =
  | { kind: 'message'; parcel: Parcel }
  | { kind: 'atomic'; memory: string; view: string; offset: number; op: string; args: unknown[] }
  | { kind: 'error'; error: unknown; fields: object }
  | { kind: 'online' }
  | { kind: 'exit'; code: number }

export type ToProcess =
  | { type: 'launch'; launch: Launch }
  | { type: 'asset'; name: string; content: Blob | string }
  | { type: 'disk'; change: Change; time: number }
  | { type: 'ports'; ports: string[] }
  | { type: 'stdin'; bytes: Uint8Array }
  | { type: 'written'; fd: number; bytes: number; broken: boolean }
  | { type: 'signal'; name: string }
  | { type: 'accept'; listener: number; id: number; local: Address; remote: Address }
  | { type: 'connected'; id: number; local?: Address }
  | { type: 'segment'; id: number; segment: Segment }
  | { type: 'datagram'; id: number; from?: Address; bytes: Uint8Array }
  // `id` is the thread's, and 0 for the parent.
  | { type: 'thread'; id: number; news: ThreadNews }
  | { type: 'tell-when-idle' }

export type ToKernel =
  | { type: 'load'; name: string }
  | { type: 'disk'; change: Change; time: number }
  | { type: 'read-stdin' }
  | { type: 'output'; fd: number; bytes: Uint8Array }
  | { type: 'trap'; name: string; on: boolean }
  | { type: 'kill'; pid: number; name: `SIG${string}` }
  | { type: 'exit'; code: number }
  | { type: 'listen'; id: number; protocol: Protocol; at: Address }
  | { type: 'connect'; id: number; to: Address }
  | { type: 'segment'; id: number; segment: Segment }
  | { type: 'close'; id: number }
  | { type: 'datagram'; id: number; from: Address; to: Address; bytes: Uint8Array }
  | ({ type: 'start-thread'; id: number; data: Parcel } & Pick<Launch, 'main' | 'env' | 'argv'>)
  | { type: 'thread'; id: number; news: ThreadNews }
  | { type: 'stop-thread'; id: number }
  | { type: 'idle' }

export type Protocol = 'tcp' | 'udp'

/** One function for each type of message. */
export type Handlers<Message extends { type: string }> = {
  [Type in Message['type']]?: (message: Extract<Message, { type: Type }>) => void
}

export function dispatch<Message extends { type: string }>(
  handlers: Handlers<Message>,
  message: Message,
): void {
  const handler = handlers[message.type as Message['type']]
  ;(handler as ((message: Message) => void) | undefined)?.(message)
}
