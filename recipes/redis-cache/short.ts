import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { createClient } from 'redis'

const { REDIS_URL = 'redis://127.0.0.1:6379', REDIS_PREFIX = '' } = process.env
const redis = createClient({
  url: REDIS_URL,
  disableOfflineQueue: true,
  commandsQueueMaxLength: 10_000,
  commandOptions: { timeout: 500, rejectInFlight: true },
})
redis.on('error', (error) => console.error(`Redis: ${error}`))
await Promise.race([redis.connect(), once(redis, 'error')]) // The first try.

const key = `${REDIS_PREFIX}report`
const slowQuery = (): Promise<string> => setTimeout(200, 'Sales are up')

const server = createServer(async (_req, res) => {
  // #region miss
  const copy = await redis.get(key).catch(() => null) // A failure is a miss.
  const report = copy ?? (await slowQuery().catch(console.error))
  // #endregion
  if (report === undefined) return res.writeHead(500).end('No report\n')
  if (copy === null) redis.setEx(key, 60, report).catch(console.error) // 60 s.
  return res.end(`${report} (${copy === null ? 'miss' : 'hit'})\n`)
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
