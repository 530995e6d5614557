import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { handleErrors } from './handle-errors.ts'
import { router } from './routes.ts'

// #region wrap
const server = createServer(
  handleErrors(router.handle, {
    // Short, for this page. Leave it out to log the stack and cause too.
    report: (error, id) => console.error(id, JSON.stringify(String(error))),
  }),
)
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
