imports: |
  import { createServer as createAdminServer } from 'node:http'
  import { collectDefaultMetrics } from '@prometheus-io/client'
  import { admin } from './admin.ts'
before: |
  collectDefaultMetrics()
  // It has no login, so keep it on 127.0.0.1 wherever your app listens.
  const adminServer = createAdminServer(admin())
  adminServer.listen(Number(process.env.ADMIN_PORT ?? 3001), '127.0.0.1')
fills:
  cleanUp: adminServer.close()
