import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { z } from 'zod'

const bookSchema = z.strictObject({ title: z.string().min(1), year: z.int() })
const utf8 = new TextDecoder('utf-8', { fatal: true }) // Throws on bad bytes.

const server = createServer(async (req, res) => {
  function send(status: number, value: object): void {
    res.writeHead(status, { 'Content-Type': 'application/json' })
    res.end(`${JSON.stringify(value)}\n`)
  }
  // buffer() has no limit of its own, so insist on a small, declared length.
  const length = Number(req.headers['content-length'] ?? Infinity)
  if (length > 100_000) return send(413, { error: 'Too large, or no length' })
  try {
    const body = JSON.parse(utf8.decode(await buffer(req)))
    const result = bookSchema.safeParse(body)
    if (result.success)
      send(201, result.data) // Save the book here.
    else send(422, { errors: result.error.issues.slice(0, 20) })
  } catch {
    send(400, { error: 'Not JSON in UTF-8' })
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
