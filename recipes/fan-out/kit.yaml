imports: |
  import { setTimeout as sleep } from 'node:timers/promises'
  import { callUpstream } from './call-upstream.ts'
  import { allOrNothing } from './fan-out.ts'
  import { sendJson } from './send-json.ts'
routes: |
  // Stands in for a call to another service.
  const price = (item: string, signal: AbortSignal): Promise<object> =>
    sleep(100, { item, cents: 350 }, { signal })
  const prices = (signal: AbortSignal): Promise<object[]> =>
    allOrNothing(['tea', 'milk'], price, { signal })
  router.on('GET', '/prices', async (req, res) => {
    sendJson(res, await callUpstream(req, prices, { ms: 5000 }))
  })
