import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import express from 'express'
import { hasHash } from './hashed-name.ts'

const root = join(import.meta.dirname, 'public')

// #region app
const forAYear = express.static(root, { maxAge: '1y', immutable: true })

const app = express()
  .get('/assets/*file', (req, res, next) =>
    hasHash(req.path) ? forAYear(req, res, next) : next(),
  )
  .use(express.static(root))
  .use(['/assets', '/api'], (_req, res) => res.sendStatus(404))
  .get('/*route', (_req, res) => res.sendFile('index.html', { root }))
// #endregion

const server = createServer(app)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
