import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import { createSecureServer } from 'node:http2'
import type { AddressInfo } from 'node:net'
import { loadCredentials } from './certificate.ts'
import { closeWhenIdle } from './idle.ts'
import { redirectTo } from './redirect.ts'
import { refuse } from './refuse.ts'

const HSTS_SECONDS = 300
const IDLE_MS = Number(process.env.IDLE_MS ?? 60_000)

const hello: RequestListener = (req, res) => {
  res.setHeader('Strict-Transport-Security', `max-age=${HSTS_SECONDS}`)
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  if (req.method === 'GET' || req.method === 'HEAD') {
    res.end(`Hello over HTTP/${req.httpVersion}\n`)
  } else {
    res.setHeader('Allow', 'GET, HEAD')
    refuse(res, 405)
  }
}

// #region server
const server = createSecureServer({
  ...(await loadCredentials()),
  allowHTTP1: true,
  handshakeTimeout: IDLE_MS,
  settings: { maxConcurrentStreams: 100 },
})
closeWhenIdle(server, IDLE_MS)
server.on('request', hello)
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1')
await once(server, 'listening')
const { port } = server.address() as AddressInfo
const { origin } = new URL(process.env.ORIGIN ?? `https://localhost:${port}`)

const plain = createServer(redirectTo(origin))
plain.listen(Number(process.env.HTTP_PORT ?? 3001), '127.0.0.1')
await once(plain, 'listening')

console.log(`Redirecting from port ${(plain.address() as AddressInfo).port}`)
console.log(`Listening on https://localhost:${port}`)
