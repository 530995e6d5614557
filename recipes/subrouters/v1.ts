import { createRouter } from './create-router.ts'
import type { Listener } from './mount.ts'
import { news } from './news.ts'
import { sendJson } from './send-json.ts'

const router = createRouter()

router.on('GET', '/users/:id', (_req, res, { id }) =>
  sendJson(res, { user: id }),
)

// Stays open until there is news.
router.on('GET', '/news', (req, res) => {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  if (req.method === 'HEAD') return res.end()
  const finish = (): void => void res.end('News for a v1 client\n')
  news.once('published', finish)
  res.on('close', () => news.off('published', finish))
  res.write('Waiting for news\n')
})

export const v1: Listener = router.handle
