import { createServer, type RequestListener } from 'node:http'

const app: RequestListener = (req, res) => {
  if (req.url === '/') res.end('Hello\n')
  else if (req.url === '/stuck')
    return // Never answers.
  else res.writeHead(404).end('Not found\n')
}

const server = createServer((req, res) => {
  const time = new Date()
  const started = performance.now()
  const { method } = req
  const path = req.url?.split('?')[0] // The query may hold a secret.
  res.on('close', () => {
    // 499 says that the connection closed before the answer was complete.
    const status = res.writableEnded ? res.statusCode : 499
    const ms = Math.round(performance.now() - started)
    console.log(JSON.stringify({ time, method, path, status, ms }))
  })
  return app(req, res)
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
