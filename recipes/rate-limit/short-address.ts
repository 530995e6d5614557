import { createServer, type IncomingMessage } from 'node:http'

const PROXIES = new Set(['127.0.0.1']) // The addresses of your own proxies.

function clientOf(req: IncomingMessage): string {
  const header = String(req.headers['x-forwarded-for'] ?? '')
  let address = req.socket.remoteAddress ?? 'unknown'
  for (const entry of header.split(',').reverse()) {
    // Believe an entry only if one of your own proxies wrote it.
    if (!PROXIES.has(address) || entry.trim() === '') break
    address = entry.trim()
  }
  return address
}

const server = createServer((req, res) => {
  res.setHeader('Content-Type', 'text/plain')
  res.end(`You are ${clientOf(req)}\n`)
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
