import { once } from 'node:events'
import { createServer } from 'node:http'

const server = createServer(async (_req, res) => {
  const left = new AbortController()
  res.on('close', () => left.abort())
  try {
    for (let id = 1; id <= 1_000_000; id++) {
      const hasRoom = res.write(`${id},Green tea\n`)
      if (!hasRoom) await once(res, 'drain', { signal: left.signal })
    }
    res.end()
  } catch {
    console.log('The client left before the end')
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
