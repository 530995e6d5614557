import { createServer } from 'node:http'

const server = createServer((req, res) => {
  console.log(req.method, req.url)
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end('Hello\n')
})

server.listen(3000, '127.0.0.1')
