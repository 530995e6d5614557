imports: |
  import { setTimeout as sleep } from 'node:timers/promises'
  import { deadline } from './deadline.ts'
routes: |
  // On each route that needs one, since a download or a stream may take longer.
  router.on(
    'GET',
    '/slow',
    deadline(
      async (_req, res, signal) => res.end(await sleep(60_000, 'Done', { signal })),
      { ms: 1000 },
    ),
  )
