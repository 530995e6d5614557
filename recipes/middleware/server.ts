import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { chain, except, type Middleware } from './chain.ts'
import { createRouter } from './create-router.ts'
import { deleteNotes, feed, findNote, health, hello } from './handlers.ts'
import { logStatus } from './log-status.ts'
import { requireKey } from './require-key.ts'
import { trace } from './trace.ts'

// The default is for trying the recipe. Remove it before you deploy.
const key = process.env.API_KEY ?? 'demo'

const router = createRouter()
router.on('GET', '/health', health)
router.on('GET', '/feed', feed)
router.on('GET', '/notes/:id', findNote)
router.on('DELETE', '/notes', deleteNotes)

// #region one-route
const traces: Middleware[] = [
  (next) => trace(next, { name: 'outer' }),
  (next) => trace(next, { name: 'inner' }),
]
router.on('GET', '/hello', chain(traces, hello))
// #endregion

// #region all-routes
const app = chain(
  [logStatus, except(['/health'], (next) => requireKey(next, { key }))],
  router.handle,
)
const server = createServer(app)
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
