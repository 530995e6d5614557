imports: |
  import { rateLimit } from './rate-limit.ts'
layers:
  40: |
    // Before any costly work. Behind a proxy, set trustedProxies too.
    app = rateLimit(app, { burst: 100, refillMs: 100 })
