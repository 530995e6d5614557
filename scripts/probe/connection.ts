// One connection, for what an HTTP client will not do: stop halfway, stay idle or not read.
import * as net from 'node:net'
import * as tls from 'node:tls'
import { type Ask, mostBodyBytes, pathOf, type Settings } from './client.ts'

export class Connection {
  /** What has come, one character to a byte. */
  text = ''
  ending: 'closed' | 'reset' | undefined
  readonly socket: net.Socket
  readonly #settings: Settings
  #onChange = (): void => {}

  /** It reads nothing before the first call of `until`. */
  constructor(url: URL, settings: Settings) {
    const host = url.hostname.replace(/^\[|\]$/g, '')
    const isSecure = url.protocol === 'https:'
    const to = { host, port: Number(url.port) || (isSecure ? 443 : 80) }
    const servername = net.isIP(host) ? undefined : host
    this.#settings = settings
    this.socket = isSecure ? tls.connect({ ...to, servername, ...settings.tls }) : net.connect(to)
    this.socket.pause().setEncoding('latin1')
    this.socket.on('data', (piece: string) => {
      this.text += piece
      if (this.text.length > mostBodyBytes) this.socket.pause()
      this.#onChange()
    })
    this.socket
      .on('error', () => {})
      .on('close', (hadError) => {
        this.ending = hadError ? 'reset' : 'closed'
        this.#onChange()
      })
  }

  /** 0 until a final status line has come. */
  get status(): number {
    return Number(/^HTTP\/1\.\d ([2-5]\d\d)/m.exec(this.text)?.[1] ?? 0)
  }

  header(name: string): string | undefined {
    const [head = ''] = this.text.split('\r\n\r\n', 1)
    return new RegExp(`^${name}: *(.*)`, 'im').exec(head)?.[1]
  }

  headFor(ask: Ask, version = '1.1'): string {
    const all = {
      host: ask.url.host,
      'user-agent': 'cookbook-probe',
      ...this.#settings.headers,
      ...ask.headers,
    }
    const fields = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`)
    return `${ask.method ?? 'GET'} ${pathOf(ask)} HTTP/${version}\r\n${fields.join('')}\r\n`
  }

  /** False if the connection broke first, and undefined if the time ran out. */
  write(text: string): Promise<boolean | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(undefined), this.#settings.waitMs)
      this.socket.write(text, 'latin1', (error) => {
        clearTimeout(timer)
        resolve(!error)
      })
    })
  }

  /** Reads until `isDone`, the end of the connection or the end of the time. */
  until(isDone: () => unknown, ms: number = this.#settings.waitMs): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms)
      this.#onChange = () => {
        if (!this.ending && !isDone()) return
        clearTimeout(timer)
        resolve()
      }
      this.#onChange()
      this.socket.resume()
    })
  }

  untilEnd(ms?: number): Promise<void> {
    return this.until(() => false, ms)
  }
}
