import { createServer, type IncomingMessage, request } from 'node:http'
import { pipeline } from 'node:stream'

const upstream = `http://127.0.0.1:${process.env.UPSTREAM_PORT ?? 3001}`
// Headers for one connection only, and those that could forge an address.
const DROP = /^(connection|upgrade|trailer|forwarded|x-forwarded-.*|x-real-ip)$/
function copy({ headers }: IncomingMessage): IncomingMessage['headers'] {
  const kept = Object.entries(headers).filter(([name]) => !DROP.test(name))
  return Object.fromEntries(kept.sort()) // Disposition must precede Length.
}

const server = createServer((req, res) => {
  const { method, url: path, socket } = req
  const headers = { ...copy(req), 'x-forwarded-for': `${socket.remoteAddress}` }
  const outgoing = request(upstream, { method, path, headers }, (answer) => {
    res.writeHead(answer.statusCode ?? 502, copy(answer))
    pipeline(answer, res, () => {}) // If either fails, it closes both.
  })
  outgoing.setTimeout(30_000, () => res.writableNeedDrain || outgoing.destroy())
  outgoing.on('error', () => {
    if (!res.headersSent) res.writeHead(502).end('Bad Gateway\n')
  })
  res.on('close', () => outgoing.destroy()) // The client may have left.
  req.pipe(outgoing)
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
