imports: |
  import { Cache } from './cache.ts'
  import { connect } from './connect.ts'
  import { sendJson } from './send-json.ts'
routes: |
  const forCache = await connect(process.env.REDIS_URL ?? 'redis://127.0.0.1:6379')
  const cache = new Cache<string>(forCache, { prefix: 'report:' })
  router.on('GET', '/sales', async (_req, res) => {
    sendJson(res, await cache.get('sales', async () => 'Your slow query'))
  })
fills:
  cleanUp: forCache.destroy()
