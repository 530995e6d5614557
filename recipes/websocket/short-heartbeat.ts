import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'

const HEARTBEAT_MS = 1000 // So short that you can watch it.
const server = createServer((_req, res) => res.writeHead(404).end())
const sockets = new WebSocketServer({ server, maxPayload: 4096 })

sockets.on('connection', (client) => {
  let answered = true
  const heartbeat = setInterval(() => {
    if (!answered) return client.terminate()
    answered = false
    client.ping()
  }, HEARTBEAT_MS)
  client.on('pong', () => {
    answered = true
  })
  client.on('close', () => clearInterval(heartbeat))
  client.on('error', (error) => console.error(error.message))
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
