import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { account } from './api.ts'
import { catchErrors } from './catch-errors.ts'

const server = createServer(
  catchErrors((req, res) => {
    // #region naive
    // Wrong: this trusts whoever asks, and leaves preflights to the app.
    res.setHeader('Access-Control-Allow-Origin', req.headers.origin ?? '*')
    res.setHeader('Access-Control-Allow-Credentials', 'true')
    account(req, res)
    // #endregion
  }),
)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
