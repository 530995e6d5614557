import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { callUpstream } from './call-upstream.ts'
import { describe, neverConnected } from './causes.ts'
import { handleErrors } from './handle-errors.ts'
import { linger } from './linger.ts'

const other = `http://127.0.0.1:${process.env.OTHER_PORT ?? 3001}`

async function ask(signal: AbortSignal): Promise<Buffer> {
  // No redirects, or a failure to connect could come after a server had acted.
  const answer = await fetch(other, { signal, redirect: 'manual' })
  const body = Buffer.from(await answer.arrayBuffer())
  if (!answer.ok) throw new Error(`${other} answered ${answer.status}`)
  return body
}

function explain(error: unknown): string {
  const outcome = neverConnected(error) ? 'was not' : 'may have been'
  return `Your request ${outcome} carried out`
}

const app = handleErrors(
  linger(async (req, res) => {
    res.end(await callUpstream(req, ask, { ms: 5000, explain }))
  }),
  { report: (error, id) => console.error(id, describe(error)) },
)

// Longer than the 60 seconds for which many proxies keep an idle connection.
const server = createServer({ keepAliveTimeout: 65_000 }, app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
