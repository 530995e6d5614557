// The served page's HTTP client. The panel loads pages with it, and the frame fetches with it.
import type { RawSocket } from '../../../scripts/core/terminals/raw-socket.ts'
import type { Bytes } from '../../engine/system/bytes.ts'

export const origin = 'http://localhost:3000'

export interface Client {
  connect(): RawSocket
  /** Tells the reader of something that the frame does not do as a browser would. */
  note(text: string): void
}

export interface Outgoing {
  url: string
  method?: string
  headers?: Record<string, string>
  body?: Bytes
}

export interface Answer {
  /** After any redirects. */
  request: Outgoing
  status: number
  statusText: string
  headers: Headers
  reader: Reader
}

const mostRedirects = 20
const mostLineBytes = 256 * 1024
const ignored = {
  'Set-Cookie': 'The server set a cookie. This frame keeps none, so use curl with -c and -b.',
  'Content-Security-Policy': "This frame does not enforce the server's Content-Security-Policy.",
}

/** A failure that is the frame's doing, and would be none in a browser's tab. */
export class NotShown extends Error {}

export class Reader {
  readonly socket: RawSocket
  #unread = ''

  constructor(socket: RawSocket) {
    this.socket = socket
  }

  async line(): Promise<Bytes> {
    while (!this.#unread.includes('\r\n')) {
      if (this.#unread.length > mostLineBytes) throw new Error('The answer is not HTTP.')
      await this.#more()
    }
    return this.#take(this.#unread.indexOf('\r\n') + 2).slice(0, -2)
  }

  async exactly(count: number): Promise<Bytes> {
    while (this.#unread.length < count) await this.#more()
    return this.#take(count)
  }

  /** That many bytes, as they arrive. */
  async *pieces(count: number): AsyncGenerator<Bytes> {
    for (let left = count; left > 0; ) {
      if (!this.#unread) await this.#more()
      const piece = this.#take(left)
      left -= piece.length
      yield piece
    }
  }

  async *untilClosed(): AsyncGenerator<Bytes> {
    let piece = this.#take(Infinity) || (await this.socket.read())
    for (; piece; piece = await this.socket.read()) yield piece
  }

  #take(count: number): Bytes {
    const taken = this.#unread.slice(0, count)
    this.#unread = this.#unread.slice(count)
    return taken
  }

  async #more(): Promise<void> {
    const bytes = await this.socket.read()
    if (!bytes) throw new Error('The server closed the connection before its answer was complete.')
    this.#unread += bytes
  }
}

function otherOrigin(url: string): string {
  return `${url} is on another origin, and this frame reaches only ${origin}. So it cannot show CORS, or a request from another site: those need a real browser tab and a real server.`
}

/** One request, on a connection of its own. */
export async function exchange(
  client: Client,
  request: Outgoing,
  signal?: AbortSignal,
): Promise<Answer> {
  const { method = 'GET', body = '' } = request
  const url = new URL(request.url)
  if (url.origin !== origin) throw new NotShown(otherOrigin(url.href))
  signal?.throwIfAborted()
  const hasBody = method !== 'GET' && method !== 'HEAD'
  const fields = Object.entries({
    Host: url.host,
    Connection: 'keep-alive',
    ...(hasBody && { 'Content-Length': body.length, Origin: origin }),
    ...request.headers,
  }).map(([name, value]) => `${name}: ${value}\r\n`)
  const socket = client.connect()
  signal?.addEventListener('abort', socket.close)
  socket.write(`${method} ${url.pathname}${url.search} HTTP/1.1\r\n${fields.join('')}\r\n${body}`)
  try {
    const answer = { request, ...(await readHead(new Reader(socket))) }
    for (const [name, text] of Object.entries(ignored)) {
      if (answer.headers.has(name)) client.note(text)
    }
    return answer
  } catch (error) {
    socket.close()
    throw error
  }
}

async function readHead(reader: Reader): Promise<Omit<Answer, 'request'>> {
  const [, code, statusText = ''] = /^HTTP\/1\.\d (\d{3}) ?(.*)/.exec(await reader.line()) ?? []
  if (!code) throw new Error('The answer is not HTTP.')
  const headers = new Headers()
  for (let line = await reader.line(); line; line = await reader.line()) {
    const colon = line.indexOf(':')
    headers.append(line.slice(0, colon), line.slice(colon + 1))
  }
  const status = Number(code)
  return status < 200 && status !== 101 ? readHead(reader) : { status, statusText, headers, reader }
}

/** As `exchange`, but it follows redirects. */
export async function send(client: Client, first: Outgoing, signal?: AbortSignal): Promise<Answer> {
  let request = first
  for (let count = 0; count <= mostRedirects; count++) {
    const answer = await exchange(client, request, signal)
    const { status, headers, reader } = answer
    const target = headers.get('Location')
    if (target === null || ![301, 302, 303, 307, 308].includes(status)) return answer
    reader.socket.close()
    request = { ...request, url: new URL(target, request.url).href }
    if (status === 303 ? request.method !== 'HEAD' : status < 303 && request.method === 'POST') {
      const kept = Object.entries(request.headers ?? {}).filter(
        ([name]) => !/^content-/i.test(name),
      )
      request = { url: request.url, headers: Object.fromEntries(kept) }
    }
  }
  throw new Error(`The server redirected more than ${mostRedirects} times.`)
}

export function isEmpty({ status, request }: Answer): boolean {
  return [204, 205, 304].includes(status) || request.method === 'HEAD'
}

export async function* bodyOf(answer: Answer): AsyncGenerator<Bytes> {
  const { headers, reader } = answer
  try {
    if (isEmpty(answer)) return
    if (headers.has('Content-Encoding')) {
      throw new NotShown('The body is compressed, which this frame neither asks for nor decodes.')
    }
    if (/chunked/i.test(headers.get('Transfer-Encoding') ?? '')) {
      const nextSize = async (): Promise<number> => Number.parseInt(await reader.line(), 16)
      for (let size = await nextSize(); size > 0; size = await nextSize()) {
        yield* reader.pieces(size)
        await reader.line()
      }
    } else if (headers.has('Content-Length')) {
      yield* reader.pieces(Number(headers.get('Content-Length')))
    } else yield* reader.untilClosed()
  } finally {
    reader.socket.close()
  }
}
