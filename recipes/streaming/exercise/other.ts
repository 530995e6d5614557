import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from '../catch-errors.ts'
import { refuse } from '../refuse.ts'
import { sendStream } from '../send-stream.ts'
import { openCalls, readPage, teams } from './directory.ts'

const headers = { 'Content-Type': 'application/json' }

async function sendTeam(res: ServerResponse, team: string): Promise<void> {
  await sendStream(res, headers, async function* (signal) {
    let number = 1
    let page = await readPage(team, number, signal)
    let count = page.names.length
    yield JSON.stringify(page.names).slice(0, -1)
    while (page.more) {
      page = await readPage(team, ++number, signal)
      if (page.names.length === 0) continue
      if (count > 0) yield ','
      yield JSON.stringify(page.names).slice(1, -1)
      count += page.names.length
    }
    yield ']\n'
  })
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
