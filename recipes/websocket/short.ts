import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'

const server = createServer((_req, res) => res.writeHead(404).end())
const chat = new WebSocketServer({ noServer: true, maxPayload: 4096 })

server.on('upgrade', (req, socket, head) => {
  // A browser says which site's page is connecting. Accept only your own.
  const { origin, host } = req.headers
  if (origin && URL.parse(origin)?.host !== host) return void socket.destroy()

  chat.handleUpgrade(req, socket, head, (sender) => {
    // Without this listener, one bad message would end the process.
    sender.on('error', (error) => console.error(error.message))
    sender.on('message', (data) => {
      for (const client of chat.clients) {
        // A client that has stopped reading would fill the server's memory.
        if (client.bufferedAmount > 1_000_000) client.terminate()
        else client.send(data.toString())
      }
    })
  })
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
