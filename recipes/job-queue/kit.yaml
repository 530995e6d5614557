imports: |
  import { openQueue } from './queue.ts'
routes: |
  // Another process runs the jobs, with startWorker.
  const queue = await openQueue<{ to: string }>(
    process.env.REDIS_URL ?? 'redis://127.0.0.1:6379',
    { name: 'mail', prefix: 'jobs' },
  )
  router.on('POST', '/mail', async (_req, res) => {
    await queue.add({ to: 'ann@example.com' })
    res.writeHead(202).end('Queued\n')
  })
fills:
  cleanUp: queue.close()
