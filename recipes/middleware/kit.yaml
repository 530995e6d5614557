imports: |
  import { randomUUID } from 'node:crypto'
  import { requireKey } from './require-key.ts'
routes: |
  // If API_KEY is not set, nobody knows the key and nobody gets in.
  const key = process.env.API_KEY ?? randomUUID()
  router.on('GET', '/reports', requireKey((_req, res) => res.end('OK\n'), { key }))
