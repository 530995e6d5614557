import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

// Stands in for a fetch to another service. Tea takes longer than milk.
async function price(item: string, signal: AbortSignal): Promise<number> {
  console.log(`Asking for ${item}`)
  await sleep(item === 'tea' ? 300 : 10, null, { signal })
  console.log(`Got ${item}`)
  return item === 'tea' ? 350 : 120
}

const server = createServer(async (_req, res) => {
  const signal = AbortSignal.timeout(5000) // Pass it to fetch, too.
  try {
    // No await here, so each call starts without waiting for the one before.
    const calls = ['tea', 'milk'].map((item) => price(item, signal))
    const cents = await Promise.all(calls)
    res.setHeader('Content-Type', 'application/json')
    res.end(`${JSON.stringify(cents)}\n`)
  } catch (error) {
    console.error(error)
    res.writeHead(502).end('Bad Gateway\n') // "A service behind me failed."
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
