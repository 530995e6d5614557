// A small proxy for GET requests. Node keeps its connection to the other
// server open, and uses it again for the next request.
import { once } from 'node:events'
import { createServer, get } from 'node:http'
import { buffer } from 'node:stream/consumers'

const other = { host: '127.0.0.1', port: process.env.OTHER_PORT ?? 3001 }

// #region proxy
const server = createServer(async (req, res) => {
  try {
    const signal = AbortSignal.timeout(5000)
    const request = get({ ...other, path: req.url, signal })
    request.on('error', (error) => console.error(error.message))
    const [answer] = await once(request, 'response')
    const body = await buffer(answer)
    res.writeHead(answer.statusCode).end(body)
  } catch {
    res.writeHead(502).end('Bad Gateway\n')
  }
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
