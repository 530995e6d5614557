import type { OutputOptions, Program } from './program.ts'
import type { RawSocket } from './raw-socket.ts'

export type Knock = 'answered' | 'refused' | 'silent'

/**
 * Where a session lives: this machine, or a browser. It is all that an engine has to provide.
 */
export interface Place {
  /** The one in the server's `PORT`. */
  readonly port: number
  /** Its server is a reader's own, which may listen on 3000 and print nothing. */
  readonly isPlain: boolean
  startServer(entry: string, options: OutputOptions): Program
  /** A bash that reads commands from what is written to it. */
  startShell(options: OutputOptions): Program
  /** Opens and ends an empty connection. By the time it resolves, earlier output has come in. */
  knock(ms: number): Promise<Knock>
  /** Opens a connection to the server, for the served page. */
  connect(): RawSocket
  /** Output as a reader would see it, in the recipe's folder and on the documented ports. */
  asDocumented(text: string): string
  close(): Promise<void>
}
