imports: |
  import { createSocket } from 'node:dgram'
  import { once } from 'node:events'
  import { Counters } from './counters.ts'
  import { sendJson } from './send-json.ts'
routes: |
  const counters = new Counters()
  const udp = createSocket('udp4', (datagram) => counters.receive(datagram))
  udp.bind(Number(process.env.UDP_PORT ?? 3001), '127.0.0.1')
  await once(udp, 'listening')
  udp.on('error', (error) => console.error(error))
  router.on('GET', '/counters', (_req, res) => sendJson(res, counters))
fills:
  cleanUp: udp.close()
