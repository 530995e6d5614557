import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { handleErrors } from '../errors/handle-errors.ts'
import { gracefulShutdown } from '../graceful-shutdown/shutdown.ts'
import { compress } from '../gzip/compress.ts'
import { defaultHeaders } from '../headers/headers.ts'
import { accessLog } from '../logging/access-log.ts'
import { Channel } from '../sse/channel.ts'
import { WorkerPool } from '../worker-pool/pool.ts'
import { routes } from './routes.ts'
import { readSettings, type Settings } from './settings.ts'

let settings: Settings
try {
  settings = readSettings(process.env)
} catch (error) {
  console.error((error as Error).message)
  process.exit(1)
}

// #region compose
const channel = new Channel()
const pool = new WorkerPool<number, number>(
  new URL('./fibonacci.ts', import.meta.url),
  { size: settings.WORKERS, maxQueue: settings.MAX_QUEUE },
)
const isReady = (): boolean => shutdown.ready
const router = routes({ settings, channel, pool, isReady })

const server = createServer(
  { keepAliveTimeout: settings.KEEP_ALIVE_MS },
  accessLog(compress(defaultHeaders(handleErrors(router.handle))), {
    format: settings.LOG_FORMAT,
    trustedProxies: settings.TRUSTED_PROXIES,
  }),
)

const shutdown = gracefulShutdown(server, {
  delayMs: settings.SHUTDOWN_DELAY_MS,
  graceMs: settings.SHUTDOWN_GRACE_MS,
  // First, or subscribers would hold the server open.
  endStreams: () => channel.close(),
  // Last, because a request in flight may still need a worker.
  cleanUp: () => pool.close(),
})
// #endregion

server.listen(settings.PORT, settings.HOST, () => {
  const { address, family, port } = server.address() as AddressInfo
  const host = family === 'IPv6' ? `[${address}]` : address
  const name = host === '127.0.0.1' ? 'localhost' : host
  console.log(`Listening on http://${name}:${port}`)
})
