/** A TCP connection to a server. Its bytes are held as a string, one to a character. */
export interface RawSocket {
  /** One call at a time. Empty once the server has finished. Rejects if it refuses or resets. */
  read(): Promise<string>
  write(bytes: string): void
  close(): void
}
