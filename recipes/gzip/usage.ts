import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { compress } from './compress.ts'
import { linger } from './linger.ts'
import { readBody } from './read-body.ts'

const app = compress(
  catchErrors(async (req, res) => {
    const body = await readBody(req, { maxBytes: 100_000 })
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    // Repeated, because an answer under 512 bytes is not compressed.
    res.end(`You sent ${body.length} bytes\n`.repeat(100))
  }),
)

// Without `linger`, a client that is still sending a body may miss its answer.
const server = createServer(linger(app))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
