import { createServer } from 'node:http'
import { createRouter } from './create-router.ts'

// #region routes
const router = createRouter()

router.on('GET', '/users/:id', (_req, res, { id }) => {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`User ${id}\n`)
})

const server = createServer(router.handle)
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
