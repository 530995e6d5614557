imports: |
  import { WorkerPool } from './pool.ts'
  import { sendJson } from './send-json.ts'
  import { signalOf } from './signal.ts'
routes: |
  // Put your job in a file, and name it: new URL('./job.ts', import.meta.url)
  const job = new URL('data:text/javascript,export default (n) => n * n')
  const workers = new WorkerPool<number, number>(job, { maxQueue: 100 })
  router.on('GET', '/square', async (req, res) => {
    sendJson(res, await workers.run(12, { signal: signalOf(req) }))
  })
fills:
  cleanUp: await workers.close()
