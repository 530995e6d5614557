import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { account, allows, pathOf, prices } from './api.ts'
import { catchErrors } from './catch-errors.ts'
import { cors } from './cors.ts'
import { serveFrontEnd } from './front-end.ts'
import { linger } from './linger.ts'

const frontEnd = await serveFrontEnd(
  () => (server.address() as AddressInfo).port,
)

// #region policies
const publicApi = cors(prices, { origins: '*' })

// #region private
const privateApi = cors(account, {
  origins: ['https://app.example', frontEnd],
  credentials: true,
  methods: ['PUT'],
  expose: ['ETag'],
})
// #endregion
// #endregion

const app = catchErrors((req, res) => {
  const path = pathOf(req)
  if (path === '/prices') return publicApi(req, res)
  if (path !== '/') return privateApi(req, res)
  if (!allows(res, 'GET', 'HEAD')) return
  return res.writeHead(302, { Location: frontEnd }).end()
})

const server: Server = createServer(linger(app))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
