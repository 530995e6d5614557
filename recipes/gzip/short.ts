import { createServer } from 'node:http'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'

const gzipAsync = promisify(gzip) // Returns a promise, so you can await it.
const text = 'All work and no play\n'.repeat(300)

const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/plain')
  // Tells caches that the answer depends on this header of the request.
  res.setHeader('Vary', 'Accept-Encoding')
  // #region label
  if (req.headers['accept-encoding']?.includes('gzip')) {
    res.setHeader('Content-Encoding', 'gzip')
    res.end(await gzipAsync(text))
  } else {
    res.end(text)
  }
  // #endregion
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
