// Three mistakes, one for each path. Do not copy this file.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'

const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  if (req.url === '/twice') {
    // #region twice
    try {
      const first = await text(req)
      const second = await text(req)
      res.end(`First "${first}", then "${second}"\n`)
    } catch {
      res.destroy() // The client left.
    }
    // #endregion
  } else if (req.url === '/upload') {
    // #region upload
    // Refuses at once, while the client is still sending.
    res.writeHead(413).end('Too large\n')
    // #endregion
  } else {
    // #region join
    let body = ''
    req.on('data', (chunk) => {
      body += chunk // Turns each chunk into text on its own.
    })
    req.on('end', () => res.end(`You sent ${body}\n`))
    // #endregion
  }
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
