import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from '../catch-errors.ts'
import { refuse } from '../refuse.ts'
import { sendStream } from '../send-stream.ts'
import { openCalls, readPage, teams } from './directory.ts'

const headers = { 'Content-Type': 'application/json' }

async function* jsonArray(
  team: string,
  signal: AbortSignal,
): AsyncGenerator<string> {
  yield '['
  let comma = ''
  for (let number = 1; ; number++) {
    const { names, more } = await readPage(team, number, signal)
    for (const name of names) {
      yield comma + JSON.stringify(name)
      comma = ','
    }
    if (!more) break
  }
  yield ']\n'
}

async function sendTeam(res: ServerResponse, team: string): Promise<void> {
  await sendStream(res, headers, (signal) => jsonArray(team, signal))
}

const app = catchErrors((req, res) => {
  if (req.url === '/calls') return res.end(`${openCalls()} open\n`)
  const team = /^\/teams\/(\w+)$/.exec(req.url ?? '')?.[1] ?? ''
  return teams.has(team) ? sendTeam(res, team) : refuse(res, 404)
})

const server = createServer(app)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
