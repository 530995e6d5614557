import { createServer } from 'node:http'
import { Session } from 'node:inspector/promises'

const fib = (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2))
const server = createServer((_req, res) => res.end(`${fib(36)}\n`)) // Slow.

const session = new Session()
session.connect()
let expiry: NodeJS.Timeout | undefined

const admin = createServer(async ({ method, url, headers }, res) => {
  // A POST with an Origin header comes from a web page, and not from you.
  if (method !== 'POST' || headers.origin) return res.writeHead(403).end()
  if (url === '/stop') {
    const stopped = await session.post('Profiler.stop').catch(() => null)
    if (!stopped) return res.writeHead(409).end('No profile is running\n')
    return res.end(JSON.stringify(stopped.profile))
  }
  clearTimeout(expiry) // A profile grows as it runs, so it gets one minute.
  expiry = setTimeout(() => session.post('Profiler.disable'), 60_000)
  await session.post('Profiler.enable')
  await session.post('Profiler.start')
  return res.end('Profiling\n')
})
admin.listen(Number(process.env.ADMIN_PORT ?? 3001), '127.0.0.1')

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
