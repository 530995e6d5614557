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

/** Undefined if an escape is broken. */
function decode(path: string): string | undefined {
  try {
    return decodeURIComponent(path)
  } catch {
    return undefined
  }
}

async function sendHelp(
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  const { url = '/' } = req
  const [path = ''] = url.split('?', 1)
  const lang = new URLSearchParams(url.slice(path.length)).get('lang') ?? 'en'
  const name = decode(path)
  if (name === undefined) return refuse(res, 404, 'No such page')
  for (const folder of [lang, 'en']) {
    if (await sendFile(req, res, name, { root: join(help, folder) })) return
  }
  refuse(res, 404, 'No such page')
}

const server = createServer(catchErrors(sendHelp))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
