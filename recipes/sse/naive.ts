// The tempting version. Do not copy it: a line break in a message breaks it.
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { receiveMessage } from './message.ts'

const clients = new Set<ServerResponse>()

function publish(text: string): void {
  for (const res of clients) res.write(`data: ${text}\n\n`)
}

const server = createServer((req, res) => {
  if (req.method === 'POST') return void receiveMessage(req, res, publish)
  res.writeHead(200, { 'Content-Type': 'text/event-stream' })
  res.write(': connected\n\n')
  clients.add(res)
  res.on('close', () => clients.delete(res))
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
