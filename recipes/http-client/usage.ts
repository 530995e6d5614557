import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { callUpstream } from './call-upstream.ts'
import { catchErrors } from './catch-errors.ts'
import { withLog, withToken } from './middleware.ts'
import { withRetry } from './retry.ts'
import { origin, token } from './usage-api.ts'

const send = withRetry(withLog(withToken(fetch, { origin, token })))

async function prices(signal: AbortSignal): Promise<string> {
  const response = await send(new URL('/prices', origin), { signal })
  const body = await response.text() // Even a failure's, to free the socket.
  if (!response.ok) throw new Error(`The API answered ${response.status}`)
  return body
}

const app = catchErrors(async (req, res) => {
  // Ten seconds, for all attempts together.
  const body = await callUpstream(req, prices, { ms: 10_000 })
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(body)
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
