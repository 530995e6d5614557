import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { linger } from './linger.ts'
import { BodyError, readText } from './read-text.ts'

// #region app
async function app(req: IncomingMessage, res: ServerResponse): Promise<void> {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  try {
    const text = await readText(req, { maxBytes: 100_000 })
    res.end(`You sent ${text}\n`)
  } catch (error) {
    if (error instanceof BodyError) {
      res.writeHead(error.status).end(`${error.message}\n`)
    } else {
      console.error(error)
      res.writeHead(500).end('Internal Server Error\n')
    }
  }
}
// #endregion

// #region linger
const server = createServer(linger(app))
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
