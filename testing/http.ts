// Real servers and sockets for the tests beside each recipe.
import { once } from 'node:events'
import { createServer, request as httpRequest } from 'node:http'
import { connect } from 'node:net'
import { buffer, text } from 'node:stream/consumers'
import { leasePort } from '../scripts/runner/ports.ts'

/** A loopback port on which nothing listens, and which no other test gets until this one ends. */
export async function freePort(t) {
  const { port, release } = await leasePort()
  t.after(release)
  return port
}

/** Serves a listener, or a ready-made server, on a free loopback port until the test ends. */
export async function serve(t, listener, options = {}) {
  const server = typeof listener === 'function' ? createServer(options, listener) : listener
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => {
    server.close()
    server.closeAllConnections?.()
  })
  const { port } = server.address()
  return { server, port, url: `http://127.0.0.1:${port}` }
}

/** Resolves with the response as soon as its head is in. The path is sent exactly as given. */
export async function open(port, path = '/', { body, ...options } = {}) {
  const req = httpRequest({ host: '127.0.0.1', port, path, agent: false, ...options })
  const [res] = await once(req.end(body), 'response')
  // A server may answer and close while the body is still going out.
  req.on('error', () => {})
  return res
}

/** One whole exchange, with the body's bytes as they arrived. Rejects if the response is cut. */
export async function request(port, path, options) {
  const res = await open(port, path, options)
  const body = await buffer(res)
  return { status: res.statusCode, headers: res.headers, body, text: body.toString() }
}

/** A socket that has sent these bytes, for clients that stall, leave or speak bad HTTP. */
export async function openSocket(t, port, bytes = '') {
  const socket = connect(port, '127.0.0.1')
  t.after(() => socket.destroy())
  await once(socket, 'connect')
  socket.on('error', () => {})
  socket.write(bytes)
  return socket
}

/** Sends raw bytes and resolves with all that comes back before the server closes. */
export async function exchange(t, port, bytes) {
  return text(await openSocket(t, port, bytes))
}
