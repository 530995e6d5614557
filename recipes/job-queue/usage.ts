import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { openQueue } from './queue.ts'
import { refuse } from './refuse.ts'

const { REDIS_URL = 'redis://127.0.0.1:6379', REDIS_PREFIX = '' } = process.env
// Another process runs the jobs, in usage-worker.ts.
const queue = await openQueue<{ to: string }>(REDIS_URL, {
  name: 'mail',
  prefix: `${REDIS_PREFIX}jobs`,
})

const app = catchErrors(async (req, res) => {
  if (req.method !== 'POST') {
    res.setHeader('Allow', 'POST')
    return refuse(res, 405)
  }
  await queue.add({ to: 'ann@example.com' })
  res.writeHead(202).end('Queued\n')
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
