// The heart of `redact.ts`: log a URL without the values of its secrets.
import { createServer } from 'node:http'

// #region redact
const SECRET_NAME = /token|secret|password|key/i

function hideSecrets(url: string): string {
  const mark = url.indexOf('?')
  if (mark === -1) return url
  const safe = new URLSearchParams()
  for (const [name, value] of new URLSearchParams(url.slice(mark))) {
    safe.append(name, SECRET_NAME.test(name) ? 'REDACTED' : value)
  }
  return `${url.slice(0, mark)}?${safe}`
}

const server = createServer((req, res) => {
  console.log(req.method, hideSecrets(req.url ?? '/'))
  res.end('Hello\n')
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
