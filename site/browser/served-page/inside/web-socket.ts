// The client's side of RFC 6455, without extensions.
import { sha1 } from '@noble/hashes/legacy.js'
import { type Bytes, decode, encode, fromArray, toArray } from '../../../engine/system/bytes.ts'
import { exchange, origin, type Reader } from '../http.ts'
import { client, explain, fire } from './panel-link.ts'

const states = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 }
const opcodes = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 }
const acceptSuffix = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11'

const random = (count: number): Uint8Array => crypto.getRandomValues(new Uint8Array(count))
const toNumber = (bytes: Bytes): number => toArray(bytes).reduce((sum, it) => sum * 256 + it, 0)
const bigEndian = (value: number, size: number): Bytes =>
  fromArray(new Uint8Array(size).map((_, index) => value / 256 ** (size - 1 - index)))

function masked(opcode: number, payload: Bytes): Bytes {
  const { length } = payload
  const [short, size] = length < 126 ? [length, 0] : length < 2 ** 16 ? [126, 2] : [127, 8]
  const mask = random(4)
  const hidden = toArray(payload).map((byte, index) => byte ^ (mask[index % 4] ?? 0))
  const head = String.fromCharCode(0x80 | opcode, 0x80 | short) + bigEndian(length, size)
  return head + fromArray(mask) + fromArray(hidden)
}

async function readFrame(reader: Reader): Promise<[opcode: number, Bytes, isLast: boolean]> {
  const [first = 0, short = 0] = toArray(await reader.exactly(2))
  if (short > 127) throw new Error('A server must not mask its frames.')
  const length = short < 126 ? short : toNumber(await reader.exactly(short === 126 ? 2 : 8))
  return [first & 0x0f, await reader.exactly(length), first > 127]
}

export class FrameWebSocket extends EventTarget {
  readonly url: string
  readonly bufferedAmount = 0
  readyState = states.CONNECTING
  binaryType = 'blob'
  protocol = ''
  readonly #over = new AbortController()
  #reader: Reader | undefined
  /** A Blob takes time to read, and later messages must wait for it. */
  #sent: Promise<unknown> = Promise.resolve()

  constructor(url: string | URL, protocols: string | string[] = []) {
    super()
    this.url = new URL(url, document.baseURI).href.replace(/^http/, 'ws')
    void this.#run([protocols].flat().join(', '))
  }

  send(data: string | Blob | BufferSource): void {
    if (this.readyState === states.CONNECTING) {
      throw new DOMException('Still in CONNECTING state.', 'InvalidStateError')
    }
    const isBinary = data instanceof Blob || data instanceof ArrayBuffer || ArrayBuffer.isView(data)
    if (this.readyState === states.OPEN) this.#write(isBinary ? opcodes.binary : opcodes.text, data)
  }

  close(code?: number, reason = ''): void {
    if (this.readyState === states.CONNECTING) this.#over.abort()
    if (this.readyState !== states.OPEN) return
    this.readyState = states.CLOSING
    this.#write(opcodes.close, toArray(code ? bigEndian(code, 2) + encode(reason) : ''))
  }

  #write(opcode: number, data: BlobPart): void {
    const blob = new Blob([data])
    this.#sent = this.#sent.then(async () => {
      const payload = fromArray(new Uint8Array(await blob.arrayBuffer()))
      this.#reader?.socket.write(masked(opcode, payload))
    })
  }

  async #run(protocols: string): Promise<void> {
    let ending: CloseEventInit = { code: 1006 }
    try {
      ending = await this.#receive(await this.#shakeHands(protocols))
    } catch (error) {
      explain(error)
    }
    const hasFailed = this.readyState === states.CONNECTING
    this.readyState = states.CLOSED
    await this.#sent
    this.#over.abort()
    if (hasFailed) fire(this, new Event('error'))
    fire(this, new CloseEvent('close', ending))
  }

  async #shakeHands(protocols: string): Promise<Reader> {
    const key = btoa(fromArray(random(16)))
    const headers = {
      Connection: 'Upgrade',
      Upgrade: 'websocket',
      Origin: origin,
      'Sec-WebSocket-Version': '13',
      'Sec-WebSocket-Key': key,
      ...(protocols && { 'Sec-WebSocket-Protocol': protocols }),
    }
    const url = this.url.replace(/^ws/, 'http')
    const answer = await exchange(client, { url, headers }, this.#over.signal)
    const accept = btoa(fromArray(sha1(toArray(key + acceptSuffix))))
    if (answer.status !== 101 || answer.headers.get('Sec-WebSocket-Accept') !== accept) {
      throw new Error('The server refused the handshake.')
    }
    this.protocol = answer.headers.get('Sec-WebSocket-Protocol') ?? ''
    this.readyState = states.OPEN
    this.#reader = answer.reader
    fire(this, new Event('open'))
    return answer.reader
  }

  async #receive(reader: Reader): Promise<CloseEventInit> {
    let [message, isText] = ['', false]
    for (;;) {
      const [opcode, payload, isLast] = await readFrame(reader)
      if (opcode === opcodes.close) {
        const code = toNumber(payload.slice(0, 2))
        this.close(code)
        return { code: code || 1005, reason: decode(payload.slice(2)), wasClean: true }
      }
      if (opcode === opcodes.ping) this.#write(opcodes.pong, toArray(payload))
      if (opcode > opcodes.binary) continue
      if (opcode > 0) [message, isText] = ['', opcode === opcodes.text]
      message += payload
      if (!isLast || this.readyState !== states.OPEN) continue
      const { buffer } = toArray(message)
      const binary = this.binaryType === 'blob' ? new Blob([buffer]) : buffer
      fire(this, new MessageEvent('message', { data: isText ? decode(message) : binary }))
    }
  }
}

for (const owner of [FrameWebSocket, FrameWebSocket.prototype]) Object.assign(owner, states)
