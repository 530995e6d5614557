import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'

// #region echo
const server = createServer((req, res) => {
  // #region split
  const { method, url = '/', headers } = req
  const [path = ''] = url.split('?', 1)
  const query = new URLSearchParams(url.slice(path.length))
  // #endregion

  const seen = {
    method,
    path,
    name: query.get('name'),
    tags: query.getAll('tag'),
    language: headers['accept-language'],
  }
  res.setHeader('Content-Type', 'application/json')
  res.end(`${JSON.stringify(seen)}\n`)
})
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
