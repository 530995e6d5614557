import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import FindMyWay from 'find-my-way'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'

// #region guard
const router = FindMyWay()
router.on('GET', '/admin/stats', (_req, res) => sendJson(res, { users: 2 }))

const server = createServer((req, res) => {
  // Wrong: the router has its own idea of which paths are under /admin.
  if (req.url?.startsWith('/admin')) return refuse(res, 401)
  return router.lookup(req, res)
})
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
