import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { account } from '../api.ts'
import { catchErrors } from '../catch-errors.ts'

type Listener = (req: IncomingMessage, res: ServerResponse) => unknown

function allowPreviews(next: Listener): Listener {
  return (req, res) => {
    // TODO: set the CORS headers, and answer preflights here.
    return next(req, res)
  }
}

const server = createServer(allowPreviews(catchErrors(account)))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
