import type { Http2SecureServer } from 'node:http2'

/**
 * Closes a connection that has had no request open for `ms`. One with a request
 * open may stand still for `stallMs`: the system buffers megabytes, so even a
 * client that reads steadily can look silent for minutes.
 */
export function closeWhenIdle(
  server: Http2SecureServer,
  ms: number,
  stallMs = 600_000,
): void {
  server.setTimeout(ms)
  const open = new WeakMap<object, number>()
  server.prependListener('request', (req, res) => {
    const connection = req.stream?.session ?? req.socket
    function count(change: number): void {
      const requests = (open.get(connection) ?? 0) + change
      open.set(connection, requests)
      connection.setTimeout(requests > 0 ? stallMs : ms)
    }
    count(1)
    // Ahead of Node's own listener, which applies any `keepAliveTimeout`.
    res.prependOnceListener('finish', () => count(-1))
  })
  // Node would close an HTTP/2 connection with "no error", and some clients
  // then take half a response for a whole one.
  server.on('session', (session) => {
    session.prependListener('timeout', () => {
      if (open.get(session)) session.destroy(new Error('The response stalled'))
    })
  })
}
