import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { cut } from './cut.ts'
import { linger } from './linger.ts'

// #region faults
const app = linger((req, res) => {
  if (req.url === '/hang-up') req.socket.destroy()
  else if (req.url === '/reset') req.socket.resetAndDestroy()
  else if (req.url === '/half') res.write('Half of', () => cut(res))
  else res.end('Hello\n')
})
// #endregion

// #region keep-alive
const server = createServer({ keepAliveTimeout: 65_000 }, app)
// #endregion
// #region listen
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
// #endregion
