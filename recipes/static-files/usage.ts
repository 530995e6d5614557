import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { refuse } from './refuse.ts'
import { staticFiles } from './static-files.ts'

const site = staticFiles(
  // Your app goes here. It gets every request that names no file.
  (_req, res) => refuse(res, 404),
  { root: 'public', prefix: '/static' },
)

const server = createServer(catchErrors(site))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
