import { createServer, type ServerResponse } from 'node:http'

const clients = new Set<ServerResponse>()

function publish(value: unknown): void {
  for (const res of clients) {
    // A client that has stopped reading would fill the server's memory.
    if (res.writableLength > 1_000_000) res.destroy()
    else res.write(`data: ${JSON.stringify(value)}\n\n`)
  }
}

const server = createServer((req, res) => {
  if (req.method === 'POST') {
    publish({ bell: 'rung' })
    return res.end()
  }
  // #region type
  res.setHeader('Content-Type', 'text/event-stream')
  res.setHeader('Cache-Control', 'no-cache')
  // #endregion
  if (req.method === 'HEAD') return res.end() // It asks only for the headers.
  res.write(': connected\n\n') // A comment, to send the headers now.
  clients.add(res)
  return res.on('close', () => clients.delete(res))
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
