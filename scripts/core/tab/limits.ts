/** Each command also has the runner's limits on time and output. */
export const liveLimits = {
  /** Tabs that hold servers, two at most each. The one used longest ago gives its own up. */
  busyTabs: 4,
  /** A tab gives up its servers after this long without a request. */
  idleMs: 15 * 60_000,
  connections: 64,
  /** A tab's served pages may have this many connections open to its server. */
  sockets: 64,
  messageBytes: 16 * 1024 * 1024,
} as const
