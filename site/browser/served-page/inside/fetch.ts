import { fromArray, toArray } from '../../../engine/system/bytes.ts'
import { bodyOf, isEmpty, type Outgoing, send } from '../http.ts'
import { client, explain } from './panel-link.ts'

export async function outgoing(request: Request): Promise<Outgoing> {
  const { url, method } = request
  const headers = { 'Sec-Fetch-Site': 'same-origin', ...Object.fromEntries(request.headers) }
  return { url, method, headers, body: fromArray(new Uint8Array(await request.arrayBuffer())) }
}

export async function frameFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const request = new Request(input, init)
  const { signal, headers, url } = request
  if (!headers.has('Accept')) headers.set('Accept', '*/*')
  if (request.redirect !== 'follow') client.note("This frame's fetch follows every redirect.")
  function fail(error: unknown): never {
    signal.throwIfAborted()
    explain(error)
    throw new TypeError('Failed to fetch')
  }
  const answer = await send(client, await outgoing(request), signal).catch(fail)
  const pieces = bodyOf(answer)
  const body = new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await pieces.next().catch(fail)
        if (done) controller.close()
        else controller.enqueue(toArray(value))
      },
      cancel: () => answer.reader.socket.close(),
      // Reading ahead frees the connection of a response that the script never reads.
    },
    new ByteLengthQueuingStrategy({ highWaterMark: 64 * 1024 }),
  )
  return Object.defineProperties(new Response(isEmpty(answer) ? null : body, answer), {
    url: { value: answer.request.url },
    redirected: { value: answer.request.url !== url },
  })
}
