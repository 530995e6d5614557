import { createSocket } from 'node:dgram'
import { createServer } from 'node:http'

const totals = new Map([
  ['signups', 0],
  ['logins', 0],
])

const udp = createSocket('udp4', (datagram) => {
  for (const line of datagram.toString().split(/\r?\n/)) {
    const [, name = '', amount] = /^(\w+):(\d{1,9})\|c$/.exec(line) ?? []
    const total = totals.get(name)
    // Anyone can send anything, so ignore what is not a known counter.
    if (total !== undefined) totals.set(name, total + Number(amount))
  }
})
udp.bind(Number(process.env.UDP_PORT ?? 3001), '127.0.0.1')

const server = createServer((_req, res) => {
  res.setHeader('Content-Type', 'application/json')
  res.end(`${JSON.stringify(Object.fromEntries(totals))}\n`)
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
