imports: |
  import { reverseProxy } from './proxy.ts'
routes: |
  const proxy = reverseProxy([{ prefix: '/api', upstream: 'http://127.0.0.1:4000' }])
  for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']) {
    router.on(method, '/api/*rest', proxy)
  }
