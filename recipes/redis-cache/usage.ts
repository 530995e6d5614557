import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Cache } from './cache.ts'
import { catchErrors } from './catch-errors.ts'
import { connect } from './connect.ts'

const { REDIS_URL = 'redis://127.0.0.1:6379', REDIS_PREFIX = '' } = process.env
const redis = await connect(REDIS_URL)
const cache = new Cache<string>(redis, { prefix: `${REDIS_PREFIX}report:` })

// In place of your slow query.
const loadReport = async (): Promise<string> => 'Sales are up'

const app = catchErrors(async (_req, res) => {
  // Only a load can fail. Without Redis, `get` loads the value each time.
  const { value, source } = await cache.get('sales', loadReport)
  res.end(`${value} (${source})\n`)
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
