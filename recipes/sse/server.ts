import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Channel } from './channel.ts'
import { Channels } from './channels.ts'
import { linger } from './linger.ts'
import type { Listener } from './listener.ts'
import { receiveMessage } from './message.ts'
import { refuse } from './refuse.ts'

const page = readFileSync(new URL('./page.html', import.meta.url))

// #region routes
const topics = new Map([
  ['/chat', new Channel()],
  ['/news', new Channel()],
  ['/scores', new Channel()],
  ['/alerts', new Channel({ history: 2 })],
])

const topic: Listener<[Channel]> = (req, res, channel) =>
  req.method === 'POST'
    ? receiveMessage(req, res, (text) => channel.publish(text))
    : channel.subscribe(req, res)
// #endregion

// #region inboxes
const inboxes = new Channels()

const inbox: Listener<[string]> = (req, res, user) =>
  req.method === 'POST'
    ? receiveMessage(req, res, (text) => inboxes.publish(user, text))
    : inboxes.subscribe(user, req, res)
// #endregion

const app: Listener = (req, res) => {
  const { method = '', url = '' } = req
  const [path = ''] = url.split('?')
  if (path === '/') {
    res.setHeader('Content-Type', 'text/html; charset=utf-8')
    return res.end(page)
  }
  // Stands in for a login: here anyone can claim to be Ann or Bob.
  const [, user = ''] = /^\/inbox\/(ann|bob)$/.exec(path) ?? []
  const channel = topics.get(path)
  if (!user && !channel) return refuse(res, 404)
  if (!['GET', 'HEAD', 'POST'].includes(method)) {
    res.setHeader('Allow', 'GET, HEAD, POST')
    return refuse(res, 405)
  }
  return channel ? topic(req, res, channel) : inbox(req, res, user)
}

const server = createServer(linger(app))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
