// One browser tab in small: an address bar, a history and a frame.
import type { RawSocket } from '../../../scripts/core/terminals/raw-socket.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { lendSocket } from '../../engine/socket-port.ts'
import { button, element, statusLine } from '../dom.ts'
import { documentFor } from './document.ts'
import { createFrame, pageIn } from './frame.ts'
import { type Client, isEmpty, type Outgoing, origin, send } from './http.ts'
import type { Address, FromFrame } from './messages.ts'

export interface Host {
  /** Has a server ready. Resolves with false if there is none. */
  prepare(keepsTimeline?: boolean): Promise<boolean>
  /** The connection closes when the signal aborts. */
  connect(signal: AbortSignal): RawSocket
  /** Marks the start of a load on the timeline. */
  announce(text: string): void
}

interface Entry extends Address {
  /** What loaded its document. The entries that `pushState` adds share it. */
  source: Outgoing
}

const mostNotes = 4

export class Viewer {
  readonly node: HTMLElement
  readonly #host: Host
  readonly #name: string
  readonly #address = element('input')
  readonly #offline = Object.assign(element('input'), { type: 'checkbox' })
  readonly #back = button('Back', () => this.#go(-1, true))
  readonly #status = statusLine('outcome')
  readonly #notes = element('div', 'notes')
  readonly #viewport = element('div', 'viewport')
  readonly #entries: Entry[] = []
  readonly #closed = new AbortController()
  #index = -1
  #frame: HTMLIFrameElement | undefined
  /** These end the connections of the page that is shown, and of the one that is on its way. */
  #shown = new AbortController()
  #loading = new AbortController()
  #online = new AbortController()

  constructor(host: Host, name: string, path: string) {
    this.#host = host
    this.#name = name
    const address = this.#address
    Object.assign(address, { ariaLabel: 'Address', spellcheck: false, autocapitalize: 'off' })
    address.value = origin + path
    const reload = button('Reload', () => this.reload())
    const offline = element('label', '', this.#offline, 'Offline')
    const bar = element('form', 'address-bar', this.#back, reload, address)
    const foot = element('div', 'foot', this.#status, offline)
    this.node = element('div', 'viewer', bar, this.#viewport, foot, this.#notes)
    Object.assign(this.node, { role: 'group', ariaLabel: name })
    this.#notes.role = 'log'
    this.#back.disabled = true
    bar.addEventListener('submit', (event) => {
      event.preventDefault()
      this.#enter()
    })
    this.#offline.addEventListener('change', () => {
      if (this.#offline.checked) this.#online.abort()
      else this.#online = new AbortController()
    })
    addEventListener('message', (event) => this.#hear(event), { signal: this.#closed.signal })
  }

  reload(): Promise<void> {
    return this.#entries.length > 0 ? this.#go(0, true) : this.#enter()
  }

  close(): void {
    this.#closed.abort()
    this.node.remove()
  }

  async #enter(): Promise<void> {
    const typed = this.#address.value.trim()
    const hasHost = /^(localhost|[\w.-]+:\d+)([/?#]|$)/.test(typed)
    const url = URL.parse(hasHost ? `http://${typed}` : typed, origin)?.href
    if (!url) return this.#status.replaceChildren('That is not an address.')
    if (!(await this.#host.prepare(this.#entries.length === 0))) return
    const isSame = url === this.#entries[this.#index]?.url
    await this.#load({ url, headers: { 'Sec-Fetch-Site': 'none' } }, isSame)
  }

  /** Only the reader may start a server. A page that could would take it from a running command. */
  async #go(steps: number, isAsked = false): Promise<void> {
    const [from, to] = [this.#entries[this.#index], this.#entries[this.#index + steps]]
    if (!to) return
    const staysInPage = to !== from && to.source === from?.source && this.#frame
    if (!staysInPage && isAsked && !(await this.#host.prepare())) return
    this.#index = this.#entries.indexOf(to)
    if (!staysInPage) return this.#load({ ...to.source, url: to.url }, true, to)
    pageIn(this.#frame)?.postMessage({ url: to.url, state: to.state } satisfies Address, '*')
    this.#drawBar()
  }

  async #load(request: Outgoing, replaces: boolean, again?: Entry): Promise<void> {
    if (this.#loading !== this.#shown) this.#loading.abort()
    const turn = new AbortController()
    this.#loading = turn
    const client = this.#client(turn)
    const entry = { url: request.url, state: again?.state ?? null, source: request }
    this.#notes.replaceChildren()
    this.#status.replaceChildren('Loading. The page shows once its response has ended.')
    this.#host.announce(`${request.method ?? 'GET'} ${request.url}`)
    if (again && request.method === 'POST') {
      client.note('That sent the form again. A browser would have asked you first.')
    }
    let content: HTMLElement
    let status = 'No page'
    try {
      const headers = { Accept: 'text/html,*/*;q=0.8', ...request.headers }
      const answer = await send(client, { ...request, headers })
      status = `${answer.status} ${answer.statusText}`
      if (isEmpty(answer)) {
        turn.abort()
        this.#status.replaceChildren(`${status}, so the page stays as it was.`)
        return this.#drawBar()
      }
      Object.assign(entry, { url: answer.request.url, source: answer.request })
      const place = { url: entry.url, state: entry.state }
      content = createFrame(await documentFor(client, answer, place), this.#name)
    } catch (error) {
      content = element('p', '', this.#offline.checked ? 'This page is offline.' : messageOf(error))
    }
    if (turn.signal.aborted) return
    // As in a browser, the entries of one document still belong together after a reload.
    if (again) entry.source = Object.assign(again.source, { method: 'GET', body: '' }, entry.source)
    this.#record(entry, replaces)
    this.#status.replaceChildren(status)
    this.#shown.abort()
    this.#shown = turn
    const hadFocus = document.activeElement === this.#frame
    this.#frame = content instanceof HTMLIFrameElement ? content : undefined
    this.#viewport.replaceChildren(content)
    if (hadFocus) content.focus()
  }

  #record(entry: Entry, replaces = false): void {
    if (replaces) this.#entries[this.#index] = entry
    else this.#entries.splice(++this.#index, Infinity, entry)
    this.#drawBar()
  }

  #drawBar(): void {
    this.#address.value = this.#entries[this.#index]?.url ?? this.#address.value
    if (this.#index < 1 && document.activeElement === this.#back) this.#address.focus()
    this.#back.disabled = this.#index < 1
  }

  #client({ signal }: AbortController): Client {
    const notes = this.#notes
    return {
      connect: () =>
        this.#host.connect(AbortSignal.any([signal, this.#online.signal, this.#closed.signal])),
      note(text) {
        if (signal.aborted || [...notes.children].some((it) => it.textContent === text)) return
        if (notes.children.length < mostNotes) notes.append(element('p', '', text))
      },
    }
  }

  #hear({ source, data: message, ports: [port] }: MessageEvent<FromFrame>): void {
    const current = this.#entries[this.#index]
    const isOurs = source === pageIn(this.#frame) || source === this.#frame?.contentWindow
    if (!source || !isOurs || !current) return
    const client = this.#client(this.#shown)
    if (message.type === 'connect' && port) lendSocket(port, client.connect())
    if (message.type === 'note') client.note(String(message.text).slice(0, 400))
    if (message.type === 'go') void this.#go(Number(message.steps))
    if (message.type === 'navigate') void this.#load(message.request, Boolean(message.replaces))
    if (message.type === 'push') {
      const { url, state } = message.place
      this.#record({ url: String(url), state, source: current.source }, message.replaces)
    }
  }
}
