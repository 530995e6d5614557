import { readdir } from 'node:fs/promises'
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
  let name: string
  let lang: string | null
  try {
    const url = new URL(`http://localhost${req.url}`)
    name = decodeURIComponent(url.pathname.slice(1))
    lang = url.searchParams.get('lang')
  } catch {
    return refuse(res, 404, 'No such page')
  }
  const known = (await readdir(help)).find((folder) => folder === lang)
  const sent =
    (known && (await sendFile(req, res, name, { root: join(help, known) }))) ||
    (await sendFile(req, res, name, { root: join(help, 'en') }))
  if (!sent) refuse(res, 404, 'No such page')
}

const server = createServer(catchErrors(sendHelp))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
