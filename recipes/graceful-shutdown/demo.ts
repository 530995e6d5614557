// Requests that are awkward to interrupt, for both example servers.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

export const orders = { accepted: 0 }
// #region streams
const streams = new Set<ServerResponse>()
let streamsEnded = false

export function endStreams(): void {
  streamsEnded = true // An open connection may yet ask for another.
  for (const res of streams) res.end('data: goodbye\n\n')
  streams.clear()
}
// #endregion

// Far more than the operating system will buffer for one connection.
const rows = Buffer.alloc(32 * 1024 * 1024, `${'row '.repeat(63)}row\n`)
rows.write('\nThe end\n', rows.length - 9)

export async function demo(
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  if (req.url === '/pid') {
    res.end(`${process.pid}\n`)
  } else if (req.url === '/order') {
    orders.accepted++
    res.write('Saving\n')
    await sleep(500) // Stands in for a database.
    res.end('Saved\n')
  } else if (req.url === '/export') {
    res.end(rows)
  } else if (
    req.method === 'HEAD' &&
    /^\/(events|stuck)$/.test(req.url ?? '')
  ) {
    res.end()
  } else if (req.url === '/events') {
    res.setHeader('Content-Type', 'text/event-stream')
    res.write('data: hello\n\n')
    streams.add(res)
    res.on('close', () => streams.delete(res))
    if (streamsEnded) endStreams()
  } else if (req.url === '/stuck') {
    res.write('Started\n') // and never ends
  } else {
    res.writeHead(404).end('Not Found\n')
  }
}
