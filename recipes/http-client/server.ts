import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { callUpstream } from './call-upstream.ts'
import { catchErrors } from './catch-errors.ts'
import { withLog, withToken } from './middleware.ts'
import { refuse } from './refuse.ts'
import { withRetry } from './retry.ts'
import { startUpstream } from './upstream.ts'

const token = randomUUID()
const origin = await startUpstream(token)

// #region client
const send = withRetry(withLog(withToken(fetch, { origin, token })))

async function call(path: string, init: RequestInit): Promise<Response> {
  const response = await send(new URL(path, origin), init)
  // The body is not needed. Read it anyway, and keep none of it.
  await response.body?.pipeTo(new WritableStream())
  return response
}
// #endregion

async function countConnections(signal: AbortSignal): Promise<string> {
  const ports = new Set<string | null>()
  for (let count = 0; count < 10; count++) {
    const { headers } = await call('/report', { signal })
    ports.add(headers.get('X-Client-Port'))
  }
  return `10 calls used ${ports.size} connections`
}

type Route = (signal: AbortSignal) => Promise<string>

function tell(method: string, path: string): Route {
  return async (signal) => {
    const { status } = await call(path, { method, signal })
    return `The upstream said ${status}`
  }
}

const READ = ['GET', 'HEAD']
const routes = new Map<string, [methods: string[], route: Route]>([
  ['/flaky', [READ, tell('GET', '/flaky')]],
  ['/payments', [['POST'], tell('POST', '/payments')]],
  ['/busy', [READ, tell('GET', '/busy')]],
  ['/closed', [READ, tell('GET', '/closed')]],
  ['/reports', [READ, countConnections]],
])

const app = catchErrors(async (req, res) => {
  const [methods = [], route] = routes.get(req.url?.split('?')[0] ?? '') ?? []
  if (!route) return refuse(res, 404)
  if (!methods.includes(req.method ?? '')) {
    res.setHeader('Allow', methods.join(', '))
    return refuse(res, 405)
  }
  res.end(`${await callUpstream(req, route, { ms: 10_000 })}\n`)
})

const server = createServer(app)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
