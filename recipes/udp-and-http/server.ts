import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { constants } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { Counters } from './counters.ts'
import { routes } from './routes.ts'

const GRACE_MS = Number(process.env.GRACE_MS ?? 5000)

// #region share
const counters = new Counters()
const udp = createSocket('udp4', (datagram) => counters.receive(datagram))
const server = createServer(routes(counters))
// #endregion

// #region bind
udp.bind(Number(process.env.UDP_PORT ?? 3001), '127.0.0.1')
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1')
await Promise.all([once(udp, 'listening'), once(server, 'listening')])
// #endregion
udp.on('error', (error) => console.error(error))

// #region stop
let stopping = false

async function stop(signal: NodeJS.Signals): Promise<void> {
  if (stopping) process.exit(128 + constants.signals[signal])
  stopping = true
  setTimeout(() => server.closeAllConnections(), GRACE_MS).unref()
  // Closing would drop the datagrams that wait. Each turn reads some of them.
  for (let turn = 0; turn < 100; turn++) await setImmediate()
  await Promise.all([once(udp.close(), 'close'), once(server.close(), 'close')])
  // Nothing can change the totals now, so this is the place to save them.
  console.log(`Stopped with ${JSON.stringify(counters)}`)
}

process.on('SIGINT', stop).on('SIGTERM', stop)
// #endregion

writeFileSync('server.pid', `${process.pid}\n`)
process.on('exit', () => rmSync('server.pid', { force: true }))

const { port } = server.address() as AddressInfo
console.log(`Counting on UDP port ${udp.address().port}`)
console.log(`Listening on http://localhost:${port}`)
