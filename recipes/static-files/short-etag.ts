import { hash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'

const body = await readFile('public/style.css')
// A hash is a short fingerprint, which changes whenever the content does.
const etag = `"${hash('sha256', body).slice(0, 8)}"`

const server = createServer((req, res) => {
  res.setHeader('ETag', etag)
  // The client may keep its copy, but must ask before it uses that again.
  res.setHeader('Cache-Control', 'no-cache')
  if (req.headers['if-none-match']?.includes(etag)) {
    res.writeHead(304).end()
  } else {
    res.writeHead(200, { 'Content-Type': 'text/css' }).end(body)
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
