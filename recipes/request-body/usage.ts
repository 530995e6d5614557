import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { HttpError } from './http-error.ts'
import { linger } from './linger.ts'
import { readJson } from './read-json.ts'

const app = catchErrors(async (req, res) => {
  const body = await readJson(req, { maxBytes: 100_000 })
  // Valid JSON can be anything, even null, so check what you were sent.
  const name = body instanceof Object && 'name' in body && body.name
  if (typeof name !== 'string') throw new HttpError(400, 'Send a name')
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`Hello, ${name}\n`)
})

const server = createServer(linger(app))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
