// The tempting version: CPU work on the thread that serves every request.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import { countPrimes, readBelow } from './primes.ts'
import { sendJson } from './send-json.ts'

const router = createRouter()
router.on('GET', '/health', (_req, res) => sendJson(res, { ok: true }))
router.on('GET', '/pid', (_req, res) => sendJson(res, process.pid))
router.on('GET', '/primes', async (req, res) => {
  const below = readBelow(req)
  await new Promise((sent) => res.write('Counting\n', sent))
  // Being in an async function does not help: this call never yields.
  res.end(`${countPrimes(below)}\n`)
})

const server = createServer(router.handle)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
