import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { catchErrors } from '../catch-errors.ts'
import { refuse } from '../refuse.ts'
import { sendFile } from '../send-file.ts'

const help = join(import.meta.dirname, 'help')

async function sendHelp(
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  // TODO: send the file that was asked for, in the client's language.
  if (await sendFile(req, res, 'en/start.txt', { root: help })) return
  refuse(res, 404, 'No such page')
}

const server = createServer(catchErrors(sendHelp))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
