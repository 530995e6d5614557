import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

async function getWithRetry(url: string): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(url, { signal: AbortSignal.timeout(5000) })
    const body = await response.text() // Always, to free the connection.
    console.log(`Attempt ${attempt}: ${response.status}`)
    if (response.ok) return body
    if (response.status !== 503 || attempt === 3) throw new Error('API failed')
    await sleep(100 * 2 ** attempt) // 200 ms, then 400 ms.
  }
}

let calls = 0
const server = createServer(async (req, res) => {
  // Stands in for someone else's API. It fails two calls out of three.
  if (req.url === '/api') return res.writeHead(++calls % 3 ? 503 : 200).end('3')
  try {
    res.end(`Tea costs ${await getWithRetry(`http://127.0.0.1:${port}/api`)}\n`)
  } catch (error) {
    console.error(error)
    res.writeHead(502).end('Bad Gateway\n') // "A service behind me failed."
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
