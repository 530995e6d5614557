import { createParser } from 'eventsource-parser'
import { encode, toArray } from '../../../engine/system/bytes.ts'
import { bodyOf, origin, send } from '../http.ts'
import { client, explain, fire } from './panel-link.ts'

const states = { CONNECTING: 0, OPEN: 1, CLOSED: 2 }

export class FrameEventSource extends EventTarget {
  readonly url: string
  readyState = states.CONNECTING
  readonly #closed = new AbortController()
  #lastEventId = ''
  #retryMs = 3000

  constructor(url: string | URL) {
    super()
    this.url = new URL(url, document.baseURI).href
    void this.#keepConnected()
  }

  close(): void {
    this.readyState = states.CLOSED
    this.#closed.abort()
  }

  async #keepConnected(): Promise<void> {
    const { signal } = this.#closed
    while (!signal.aborted) {
      await this.#listen().catch(explain)
      if (signal.aborted) return
      this.readyState = states.CONNECTING
      fire(this, new Event('error'))
      await new Promise((resolve) => setTimeout(resolve, this.#retryMs))
    }
  }

  async #listen(): Promise<void> {
    const { signal } = this.#closed
    const headers = {
      Accept: 'text/event-stream',
      'Sec-Fetch-Site': 'same-origin',
      ...(this.#lastEventId && { 'Last-Event-ID': encode(this.#lastEventId) }),
    }
    const answer = await send(client, { url: this.url, headers }, signal)
    const isStream = /^text\/event-stream/i.test(answer.headers.get('Content-Type') ?? '')
    const isOpen = answer.status === 200 && isStream
    // After any other answer, a browser never tries again.
    if (isOpen) this.readyState = states.OPEN
    else this.close()
    fire(this, new Event(isOpen ? 'open' : 'error'))
    const parser = createParser({
      onId: (id) => {
        this.#lastEventId = id
      },
      onRetry: (ms) => {
        this.#retryMs = ms
      },
      onEvent: ({ event, data, id = this.#lastEventId }) => {
        if (signal.aborted) return
        fire(this, new MessageEvent(event || 'message', { data, origin, lastEventId: id }))
      },
    })
    const decoder = new TextDecoder()
    for await (const piece of bodyOf(answer)) {
      parser.feed(decoder.decode(toArray(piece), { stream: true }))
    }
  }
}

for (const owner of [FrameEventSource, FrameEventSource.prototype]) Object.assign(owner, states)
