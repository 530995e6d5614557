import { createRouter } from './create-router.ts'
import type { Listener } from './mount.ts'
import { mountPath } from './mount-path.ts'
import { news } from './news.ts'
import { sendJson } from './send-json.ts'

// #region routes
const router = createRouter()

router.on('GET', '/users/:id', (req, res, { id = '' }) => {
  const self = `${mountPath(req)}/users/${encodeURIComponent(id)}`
  sendJson(res, { id, self })
})
// #endregion

router.on('POST', '/news', (_req, res) => {
  news.emit('published')
  res.writeHead(204).end()
})

export const v2: Listener = router.handle
