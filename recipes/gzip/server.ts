import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { compress } from './compress.ts'
import { linger } from './linger.ts'
import { BodyError, readBody } from './read-body.ts'

const books = Array.from({ length: 200 }, (_, id) => ({
  id,
  title: `Volume ${id}`,
}))

const app = compress(async (req, res) => {
  if (req.url === '/books') {
    // #region books
    res.setHeader('Content-Type', 'application/json')
    res.setHeader('ETag', '"v1"')
    res.end(`${JSON.stringify(books)}\n`)
    // #endregion
  } else if (req.url === '/progress') {
    res.setHeader('Content-Type', 'text/plain')
    if (req.method === 'HEAD')
      res.end() // HEAD asks for no body.
    else res.write('Started\n') // and never ends
  } else if (req.url === '/upload') {
    // #region upload
    try {
      const body = await readBody(req, { maxBytes: 100_000 })
      res.end(`Read ${body.length} bytes\n`)
    } catch (error) {
      if (!(error instanceof BodyError)) throw error
      res.writeHead(error.status).end(`${error.message}\n`)
    }
    // #endregion
  } else {
    res.end('Hello\n')
  }
})

const server = createServer(linger(app))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
