import { createServer } from 'node:http'

const MAX_BYTES = 100_000
const utf8 = new TextDecoder('utf-8', { fatal: true }) // Throws on bad bytes.

const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  try {
    const chunks: Buffer[] = []
    let size = 0
    for await (const chunk of req) {
      size += chunk.length
      // Without a limit, one client could fill the server's memory.
      if (size <= MAX_BYTES) chunks.push(chunk)
    }
    if (size > MAX_BYTES) return res.writeHead(413).end('Too large\n')
    const text = utf8.decode(Buffer.concat(chunks))
    const body = JSON.parse(text)
    res.end(`Hello, ${body.name}\n`)
  } catch (error) {
    // The text was not the JSON that we expected, or the client left.
    res.writeHead(400).end(`${error}\n`)
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
