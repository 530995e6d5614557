import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Channels } from './channels.ts'
import { receiveMessage } from './message.ts'
import { refuse } from './refuse.ts'

// Made once, and shared by every request.
const channels = new Channels()

const server = createServer((req, res) => {
  if (req.url?.split('?')[0] !== '/news') {
    refuse(res, 404)
  } else if (req.method === 'GET' || req.method === 'HEAD') {
    channels.subscribe('news', req, res)
  } else if (req.method === 'POST') {
    receiveMessage(req, res, (text) => channels.publish('news', text))
  } else {
    res.setHeader('Allow', 'GET, HEAD, POST')
    refuse(res, 405)
  }
})
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
