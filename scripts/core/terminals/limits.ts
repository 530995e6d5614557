export interface Limits {
  /** For a server to start, and for each command. */
  timeMs: number
  /** For a block's commands together, and for the server's log meanwhile. */
  outputBytes: number
}

export const defaultLimits: Limits = { timeMs: 20_000, outputBytes: 256 * 1024 }

export function overTime({ timeMs }: Limits): string {
  return `the time limit of ${timeMs / 1000} s`
}

export function overOutput({ outputBytes }: Limits): string {
  return `the output limit of ${outputBytes / 1024} KiB`
}
