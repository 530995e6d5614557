import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { describe, neverConnected } from './causes.ts'
import { linger } from './linger.ts'

const other = `http://127.0.0.1:${process.env.OTHER_PORT ?? 3001}`

const app = linger(async (_req, res) => {
  try {
    const answer = await fetch(other, {
      signal: AbortSignal.timeout(5000),
      // Or a failure to connect could come after a first server had acted.
      redirect: 'manual',
    })
    const body = Buffer.from(await answer.arrayBuffer())
    if (!answer.ok) throw new Error(`${other} answered ${answer.status}`)
    res.end(body)
  } catch (error) {
    console.error(describe(error))
    const outcome = neverConnected(error) ? 'was not' : 'may have been'
    res.writeHead(502).end(`Your request ${outcome} carried out\n`)
  }
})

// Longer than the 60 seconds for which many proxies keep an idle connection.
const server = createServer({ keepAliveTimeout: 65_000 }, app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
