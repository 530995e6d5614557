// A compressed stream of three events. Only the path /flushed delivers them.
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { constants, createGzip } from 'node:zlib'

// #region flush
const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/event-stream')
  res.setHeader('Content-Encoding', 'gzip')
  if (req.method === 'HEAD') return res.end() // It asks only for the headers.

  const gzip = createGzip()
  gzip.pipe(res) // Whatever comes out of the compressor goes to the client.
  res.on('close', () => gzip.destroy())

  for (let step = 1; step <= 3 && !gzip.destroyed; step++) {
    gzip.write(`data: step ${step}\n\n`)
    if (req.url === '/flushed') gzip.flush(constants.Z_SYNC_FLUSH)
    await sleep(300)
  }
  // The response stays open, as it would for more events.
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
