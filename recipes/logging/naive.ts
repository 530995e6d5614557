import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'

const app: RequestListener = (req, res) => {
  if (req.url !== '/stuck') res.end('Hello\n') // /stuck never answers.
}

// #region naive
const server = createServer((req, res) => {
  res.on('close', () => console.log(`${req.method} ${res.statusCode}`))
  return app(req, res)
})
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
