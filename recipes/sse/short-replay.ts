// The heart of `Channel`: numbered events, and a list of the latest to replay.
import { createServer, type ServerResponse } from 'node:http'

const clients = new Set<ServerResponse>()

function sendToAll(text: string): void {
  for (const res of clients) {
    // A client that has stopped reading would fill the server's memory.
    if (res.writableLength > 1_000_000) res.destroy()
    else res.write(text)
  }
}

// #region replay
const KEEP = 2 // Small, so that you can reach it by hand.
const history: { id: number; text: string }[] = []
let newestId = 0

function publish(value: unknown): void {
  newestId++
  const text = `id: ${newestId}\ndata: ${JSON.stringify(value)}\n\n`
  history.push({ id: newestId, text })
  if (history.length > KEEP) history.shift() // Forgets the oldest.
  sendToAll(text)
}

function catchUp(res: ServerResponse, lastSeenId: number): void {
  const missed = history.filter((event) => event.id > lastSeenId)
  if (missed.length === newestId - lastSeenId) {
    for (const event of missed) res.write(event.text)
  } else {
    res.write('event: reset\ndata: Missed events are no longer known\n\n')
  }
}
// #endregion

const server = createServer((req, res) => {
  if (req.method === 'POST') {
    publish({ bell: 'rung' })
    return res.end()
  }
  res.setHeader('Content-Type', 'text/event-stream')
  res.setHeader('Cache-Control', 'no-cache')
  if (req.method === 'HEAD') return res.end() // It asks only for the headers.
  res.flushHeaders()
  // #region subscribe
  const lastSeenId = req.headers['last-event-id']
  if (lastSeenId) catchUp(res, Number(lastSeenId))
  else res.write(`id: ${newestId}\n\n`) // A new client starts from here.
  clients.add(res)
  // #endregion
  return res.on('close', () => clients.delete(res))
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
