import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import express, { type Request, type Response } from 'express'

function say(res: Response, line: string): void {
  res.type('text').send(`${line}\n`)
}

// #region routes
// Without mergeParams, a mounted router cannot see its prefix's :id.
const posts = express
  .Router({ mergeParams: true })
  .get('/', (req: Request, res) => say(res, `Posts by ${req.params.id}`))
  .get('/:slug', (req: Request, res) => {
    say(res, `Post ${req.params.slug} by ${req.params.id}`)
  })

// The first match wins, so /users/me has to come before /users/:id.
const app = express()
  .get('/users/me', (_req, res) => say(res, 'Your own profile'))
  .get('/users/:id', (req, res) => say(res, `User ${req.params.id}`))
  .delete('/users/:id', (req, res) => say(res, `Deleted ${req.params.id}`))
  .get('/files/*path', (req, res) => {
    say(res, `File ${req.params.path.join('/')}`)
  })
  .use('/users/:id/posts', posts)
// #endregion

// #region prefix
const api = express.Router()
api.get('/users', (_req, res) => say(res, 'Ann and Bob'))
app.use('/api', api)
// #endregion

// In any other mode, Express sends stack traces to the client.
app.set('env', 'production')

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
