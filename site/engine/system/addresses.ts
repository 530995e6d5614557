// The imitated network is one machine's loopback interface.

export function isLoopback(address: string): boolean {
  return /^(::ffff:)?127\.|^(0\.0\.0\.0|::1?)$/.test(address)
}

export function portKey(protocol: string, { address, port }: Address): string {
  return `${protocol} ${port} ${address}`
}

/** Whether a socket that is bound to the first address hears what is sent to the second. */
export function hears(bound: string, sentTo: string): boolean {
  return bound === sentTo || bound === '::' || (bound === '0.0.0.0' && !sentTo.includes(':'))
}

export function isTaken(keys: Iterable<string>, protocol: string, wanted: Address): boolean {
  return [...keys].some((key) => {
    const [kind, port, address = ''] = key.split(' ')
    const overlaps = hears(address, wanted.address) || hears(wanted.address, address)
    return kind === protocol && Number(port) === wanted.port && overlaps
  })
}

export interface Address {
  address: string
  port: number
}

/** A TCP connection, for a program that runs in the kernel. Failures are `SystemError`s. */
export interface Connection {
  readonly local: Address
  readonly remote: Address
  /** Undefined once the other side has finished sending. Rejects with ECONNRESET. */
  read(): Promise<Uint8Array | undefined>
  /** Resolves when there is room for more. Rejects with EPIPE or ECONNRESET. */
  write(bytes: Uint8Array): Promise<void>
  close(): void
}
