import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { callUpstream } from './call-upstream.ts'
import { catchErrors } from './catch-errors.ts'
import { allOrNothing } from './fan-out.ts'
import { sendJson } from './send-json.ts'

// Stands in for a call to another service. Give fetch the signal in this way.
function price(item: string, signal: AbortSignal): Promise<object> {
  return sleep(100, { item, cents: 350 }, { signal })
}

function prices(signal: AbortSignal): Promise<object[]> {
  return allOrNothing(['tea', 'milk'], price, { signal })
}

const app = catchErrors(async (req, res) => {
  sendJson(res, await callUpstream(req, prices, { ms: 5000 }))
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
