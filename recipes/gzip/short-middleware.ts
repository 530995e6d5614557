// The heart of `compress`, for a body that is one string given to `res.end`.
import { createServer, type RequestListener } from 'node:http'
import { brotliCompressSync, gzipSync } from 'node:zlib'

// #region choose
/** 'br;q=0.5, gzip' gives br the weight 0.5, and gzip the weight 1. */
function readWeights(header: string): Map<string, number> {
  const weights = new Map<string, number>()
  for (const entry of header.toLowerCase().replaceAll(' ', '').split(',')) {
    const [name = '', q = '1'] = entry.split(';q=')
    weights.set(name, Number(q) || 0)
  }
  return weights
}

function chooseCoding(header = ''): 'br' | 'gzip' | undefined {
  const weights = readWeights(header)
  // A * stands for every coding that the header does not name.
  const weigh = (name: string): number =>
    weights.get(name) ?? weights.get('*') ?? 0
  const best = weigh('br') >= weigh('gzip') ? 'br' : 'gzip'
  return weigh(best) > 0 ? best : undefined
}
// #endregion

// #region wrap
function compressText(next: RequestListener): RequestListener {
  return (req, res) => {
    res.setHeader('Vary', 'Accept-Encoding')
    const coding = chooseCoding(req.headers['accept-encoding'])
    const realEnd = res.end.bind(res) // Keeps Node's own method.

    res.end = (body?: unknown) => {
      const isLongText = typeof body === 'string' && body.length >= 512
      // After res.write or res.writeHead, it is too late to add a header.
      if (!coding || !isLongText || res.headersSent) return realEnd(body)
      const packed = coding === 'br' ? brotliCompressSync(body) : gzipSync(body)
      res.setHeader('Content-Encoding', coding)
      res.setHeader('Content-Length', packed.length)
      return realEnd(packed)
    }
    return next(req, res)
  }
}
// #endregion

const app: RequestListener = (req, res) => {
  res.setHeader('Content-Type', 'text/plain')
  if (req.url === '/hello') res.end('Hello\n')
  else res.end('All work and no play\n'.repeat(300))
}

const server = createServer(compressText(app))

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
