import type { RequestListener } from 'node:http'
import { createRouter } from './create-router.ts'
import { sendJson } from './headers.ts'

const router = createRouter()

router.on('GET', '/me', (_req, res) => sendJson(res, { name: 'Zoë' }))

// JSON has no way to write a BigInt, so this throws.
router.on('GET', '/broken', (_req, res) => sendJson(res, { id: 1n }))

// #region override
router.on('GET', '/prices', (_req, res) => {
  res.setHeader('cache-control', 'public, max-age=60')
  sendJson(res, { tea: 3 })
})
// #endregion

// #region repeat
router.on('GET', '/welcome', (_req, res) => {
  res.appendHeader('Set-Cookie', 'theme=dark')
  res.appendHeader('Set-Cookie', 'lang=en')
  sendJson(res, { welcome: true })
})
// #endregion

// #region late
router.on('GET', '/too-late', (_req, res) => {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.write('First line\n')
  try {
    res.setHeader('X-Lines', 1)
  } catch (error) {
    res.write(`${(error as NodeJS.ErrnoException).code}\n`)
  }
  res.end()
})
// #endregion

// #region return
router.on('GET', '/account', (req, res) => {
  if (!req.headers.authorization) {
    res.writeHead(401).end('Log in first\n')
    return // Without this, the next line would answer a second time.
  }
  sendJson(res, { name: 'Zoë' })
})
// #endregion

// #region first
function withVersion(next: RequestListener): RequestListener {
  return (req, res) => {
    res.setHeader('X-Version', '2') // Before next, which may send the answer.
    return next(req, res)
  }
}

const menu: RequestListener = (_req, res) => sendJson(res, ['tea'])
router.on('GET', '/menu', withVersion(menu))
// #endregion

// #region escape
router.on('GET', '/drinks/:name', (_req, res, { name = '' }) => {
  res.setHeader('X-Drink', encodeURIComponent(name))
  sendJson(res, { name })
})
// #endregion

export const app = router.handle
