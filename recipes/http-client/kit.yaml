imports: |
  import { callUpstream } from './call-upstream.ts'
  import { withRetry } from './retry.ts'
  import { sendJson } from './send-json.ts'
routes: |
  const send = withRetry(fetch)
  async function stock(signal: AbortSignal): Promise<string> {
    const url = new URL('http://127.0.0.1:4000/stock')
    const answer = await send(url, { signal })
    const body = await answer.text()
    if (!answer.ok) throw new Error(`The API answered ${answer.status}`)
    return body
  }
  router.on('GET', '/stock', async (req, res) => {
    sendJson(res, await callUpstream(req, stock, { ms: 10_000 }))
  })
