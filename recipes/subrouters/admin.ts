import { createRouter } from './create-router.ts'
import type { Listener } from './mount.ts'
import { sendJson } from './send-json.ts'

export function adminRoutes(switchV1: (on: boolean) => void): Listener {
  const router = createRouter()
  router.on('GET', '/stats', (_req, res) => sendJson(res, { users: 2 }))
  router.on(['PUT', 'DELETE'], '/v1', (req, res) => {
    switchV1(req.method === 'PUT')
    res.writeHead(204).end()
  })
  return router.handle
}
