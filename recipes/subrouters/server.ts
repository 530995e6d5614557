import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { adminRoutes } from './admin.ts'
import { byHost } from './by-host.ts'
import { type Listener, mount } from './mount.ts'
import { refuse } from './refuse.ts'
import { requireToken } from './require-token.ts'
import { v1 } from './v1.ts'
import { v2 } from './v2.ts'

// The default is for trying the recipe. Remove it before you deploy.
const token = process.env.ADMIN_TOKEN ?? 'demo'

// #region table
const notFound: Listener = (_req, res) => refuse(res, 404)
const gone: Listener = (_req, res) => refuse(res, 410)

function build({ serveV1 }: { serveV1: boolean }): Listener {
  const site = mount(notFound, {
    '/api/v1': serveV1 ? v1 : gone,
    '/api/v2': v2,
    '/admin': requireToken(adminRoutes(switchV1), { token }),
  })
  return byHost(site, { 'api.example.com': v2 })
}
// #endregion

// #region swap
let app = build({ serveV1: true })

function switchV1(on: boolean): void {
  app = build({ serveV1: on })
}

// Not createServer(app), which would keep the first table for good.
const server = createServer((req, res) => app(req, res))
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
