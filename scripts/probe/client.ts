// Ordinary requests, with limits on the time and on the size of the answer.
import * as http from 'node:http'
import * as https from 'node:https'

export interface Ask {
  url: URL
  /** Sent as it is, in place of the URL's, which would be tidied. */
  path?: string
  method?: string
  headers?: Record<string, string>
  body?: string
  /** Hang up once the head has come. */
  headOnly?: boolean
}

export interface Reply {
  ask: Ask
  /** 0 if there was no answer. */
  status: number
  headers: http.IncomingHttpHeaders
  body: Buffer
  /** `unread` if the probe stopped first: at the head, at its limit on size or at that on time. */
  ending: 'whole' | 'cut' | 'unread'
  /** An error's code, or `TIMEOUT`. */
  trouble?: string
}

export interface Settings {
  /** For every request, such as a log-in. */
  headers: Record<string, string>
  waitMs: number
  tls?: { rejectUnauthorized: boolean }
}

export const mostBodyBytes: number = 2 * 2 ** 20

export const pathOf = ({ path, url }: Ask): string => path ?? url.pathname + url.search

export function start(ask: Ask, { headers, tls }: Settings): http.ClientRequest {
  const { request } = ask.url.protocol === 'https:' ? https : http
  const own = { 'user-agent': 'cookbook-probe', accept: '*/*', ...headers, ...ask.headers }
  const options = { ...tls, method: ask.method, path: pathOf(ask), headers: own, agent: false }
  return request(ask.url, options).end(ask.body)
}

export function send(ask: Ask, settings: Settings): Promise<Reply> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = []
    let size = 0
    let response: http.IncomingMessage | undefined
    const req = start(ask, settings)
    const timer = setTimeout(finish, settings.waitMs, 'unread', 'TIMEOUT')
    function finish(ending: Reply['ending'], trouble?: string): void {
      clearTimeout(timer)
      const { statusCode: status = 0, headers = {} } = response ?? {}
      resolve({ ask, status, headers, body: Buffer.concat(chunks), ending, trouble })
      req.destroy()
    }
    const broken = (error: NodeJS.ErrnoException): void =>
      finish('cut', error.code ?? error.message)
    req.on('error', broken).on('response', (res) => {
      response = res.on('error', broken).on('end', () => finish('whole'))
      if (ask.headOnly) return finish('unread')
      res.on('data', (chunk: Buffer) => {
        chunks.push(chunk)
        size += chunk.length
        if (size > mostBodyBytes) finish('unread')
      })
    })
  })
}
