import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { byHost } from './by-host.ts'
import { createRouter } from './create-router.ts'
import { type Listener, mount } from './mount.ts'
import { refuse } from './refuse.ts'
import { requireToken } from './require-token.ts'
import { sendJson } from './send-json.ts'

// A group's paths leave out its prefix. Give each group a file of its own.
const router = createRouter()
router.on('GET', '/users/:id', (_req, res, { id }) => sendJson(res, { id }))
const api = router.handle
const notFound: Listener = (_req, res) => refuse(res, 404)
const admin: Listener = (_req, res) => sendJson(res, { admin: true })

// If ADMIN_TOKEN is not set, nobody knows the token and nobody gets in.
const token = process.env.ADMIN_TOKEN ?? randomUUID()

const site = mount(notFound, {
  '/api': api,
  '/admin': requireToken(admin, { token }),
})

const server = createServer(byHost(site, { 'api.example.com': api }))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
