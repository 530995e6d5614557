imports: |
  import { callUpstream } from './call-upstream.ts'
  import { neverConnected } from './causes.ts'
routes: |
  async function order(signal: AbortSignal): Promise<void> {
    const options = { method: 'POST', redirect: 'manual', signal } as const
    const answer = await fetch('http://127.0.0.1:4000/orders', options)
    await answer.arrayBuffer()
    if (!answer.ok) throw new Error(`The shop answered ${answer.status}`)
  }
  const explain = (error: unknown): string =>
    `Your order ${neverConnected(error) ? 'was not' : 'may have been'} placed`
  router.on('POST', '/orders', async (req, res) => {
    await callUpstream(req, order, { ms: 5000, explain })
    res.writeHead(204).end()
  })
after: |
  // Longer than the minute for which many proxies keep an idle connection.
  server.keepAliveTimeout = 65_000
