import { createServer, type RequestListener } from 'node:http'

const app: RequestListener = async (req, res) => {
  if (req.url === '/report') throw new Error('The database is down')
  if (req.url === '/orders/soup') throw new Error('We do not sell soup')
  res.end('Hello\n')
}

const server = createServer(async (req, res) => {
  try {
    await app(req, res) // Without await, a rejection would not be caught.
  } catch (error) {
    console.error(error)
    if (res.writableEnded) return // The whole response is on its way.
    if (res.headersSent) {
      req.socket.resetAndDestroy() // Too late for a 500: break the connection.
    } else {
      // The handler's headers were meant for a response that worked.
      for (const name of res.getHeaderNames()) res.removeHeader(name)
      res.writeHead(500).end('Internal Server Error\n')
    }
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
