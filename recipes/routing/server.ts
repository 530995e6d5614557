import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Router } from './router.ts'

function say(res: ServerResponse, line: string): void {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`${line}\n`)
}

// #region routes
const posts = new Router()
  .on('GET', '/', (_req, res, { id }) => say(res, `Posts by ${id}`))
  .on('GET', '/:slug', (_req, res, { id, slug }) => {
    say(res, `Post ${slug} by ${id}`)
  })

const router = new Router()
  // #region methods
  .on('GET', '/users/:id', (_req, res, { id }) => say(res, `User ${id}`))
  .on('DELETE', '/users/:id', (_req, res, { id }) => say(res, `Deleted ${id}`))
  // #endregion
  .on('GET', '/users/me', (_req, res) => say(res, 'Your own profile'))
  .on('GET', '/files/*path', (_req, res, { path }) => say(res, `File ${path}`))
  .on('GET', '/broken', async () => {
    throw new Error('The database is down')
  })
  .mount('/users/:id/posts', posts)

const server = createServer(router.handle)
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
