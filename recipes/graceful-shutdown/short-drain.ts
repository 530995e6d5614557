// The heart of `drain.ts`: stop listening, and close connections only when
// every response has been sent.
import { createServer, type ServerResponse } from 'node:http'
import { Server as TcpServer } from 'node:net'
import { demo } from './demo.ts'

// #region drain
const sending = new Set<ServerResponse>()

const server = createServer((req, res) => {
  sending.add(res)
  res.on('close', () => {
    sending.delete(res)
    closeIfDone()
  })
  return demo(req, res)
})

function closeIfDone(): void {
  if (!server.listening && sending.size === 0) server.closeAllConnections()
}

process.on('SIGTERM', () => {
  TcpServer.prototype.close.call(server) // Only stops listening.
  closeIfDone()
  setTimeout(() => process.exit(1), 8000).unref()
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
