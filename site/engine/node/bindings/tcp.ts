// The socket under `net.Socket` and `net.Server`.
import { errno } from '../errors.ts'
import { loop } from '../event-loop.ts'
import { receive, send } from '../kernel.ts'
import { type Segment, windowBytes } from '../messages.ts'
import { refusal } from '../output.ts'
import { codecs } from './encodings.ts'
import { Handle, handles } from './handle.ts'
import { requireLoopback } from './names.ts'

interface Request {
  oncomplete(status: number, ...more: unknown[]): void
}

const readBytes = 65_536
/** How results go back to Node: bytes read or an error, their offset, and bytes written. */
const streamBaseState = new Int32Array(5)
const succeed = (): number => 0

class TCP extends Handle {
  onread = (_data?: ArrayBufferLike): void => {}
  onconnection = (_status: number, _socket: TCP): void => {}
  onconnected = (_isConnected: boolean): void => {}
  bytesRead = 0
  bytesWritten = 0
  writeQueueSize = 0
  // These options tune packets, and the imitated network has none.
  setNoDelay = succeed
  setKeepAlive = succeed
  setTypeOfService = succeed
  useUserBuffer = refusal("A socket's onread option")
  open = refusal('Opening a socket by its descriptor')
  readonly #inbox: Segment[] = []
  readonly #outbox: Uint8Array[] = []
  #room = windowBytes
  #isReading = false
  #isDelivering = false
  #isReset = false
  #writing: Request | undefined
  #ending: Request | undefined

  bind(address: string, port: number): number {
    return this.assign('tcp', address, port)
  }

  bind6 = this.bind

  listen(): number {
    const status = this.occupy('tcp')
    this.setActive(status === 0)
    return status
  }

  connect(request: Request, address: string, port: number): number {
    requireLoopback(address)
    this.remote = { address, port }
    handles.set(this.id, this)
    loop.setRef(request, true)
    this.onconnected = (isConnected) => {
      loop.setRef(request, false)
      const refusedOr = isConnected ? 0 : errno('ECONNREFUSED')
      const status = handles.has(this.id) ? refusedOr : errno('ECANCELED')
      this.onconnected = () => {}
      this.later(() => request.oncomplete(status, this, request, true, true))
    }
    send({ type: 'connect', id: this.id, to: this.remote })
    return 0
  }

  connect6 = this.connect

  readStart(): number {
    this.#setReading(true)
    return 0
  }

  readStop(): number {
    this.#setReading(false)
    return 0
  }

  /** Returns 0 if all has gone at once, an error, or a request that completes later. */
  writeBuffer(_request: unknown, bytes: Uint8Array): number | Request {
    if (this.#isReset) return errno('EPIPE')
    streamBaseState[2] = bytes.length
    this.bytesWritten += bytes.length
    this.writeQueueSize += bytes.length
    this.#outbox.push(bytes)
    this.#flush()
    if (this.#outbox.length === 0) return 0
    this.#writing = Object.assign({ oncomplete() {} }, { writeStatus: null })
    loop.setRef(this.#writing, true)
    return this.#writing
  }

  writeUtf8String = this.#textWriter(codecs.utf8.encode)
  writeLatin1String = this.#textWriter(codecs.latin1.encode)
  writeAsciiString = this.#textWriter(codecs.latin1.encode)
  writeUcs2String = this.#textWriter(codecs.utf16le.encode)

  /** Unless all are buffers, each chunk is followed by its encoding. */
  writev(request: unknown, list: (Uint8Array | string)[], allBuffers: boolean): number | Request {
    const chunks = list.flatMap((chunk, index) => {
      if (!allBuffers && index % 2 === 1) return []
      return [
        typeof chunk === 'string' ? Buffer.from(chunk, list[index + 1] as BufferEncoding) : chunk,
      ]
    })
    return this.writeBuffer(request, Buffer.concat(chunks))
  }

  shutdown(request: Request): number {
    if (this.#isReset) return errno('ENOTCONN')
    this.#ending = request
    this.#flush()
    return 0
  }

  reset(done: () => void): number {
    this.#send({ kind: 'reset' })
    this.close(done)
    return 0
  }

  override close(done?: () => void): void {
    this.#isReading = false
    this.#finishWrite(errno('ECANCELED'))
    super.close(done)
    this.onconnected(false)
  }

  accept(socket: TCP): void {
    this.later(() => (handles.has(this.id) ? this.onconnection(0, socket) : socket.reset(() => {})))
  }

  take(segment: Segment): void {
    if (segment.kind === 'read') {
      this.#room += segment.bytes
      return void this.#flush()
    }
    this.#inbox.push(segment)
    this.#deliver()
    if (segment.kind !== 'reset') return
    this.#isReset = true
    this.#finishWrite(errno('EPIPE'))
  }

  #textWriter(encode: (text: string) => Uint8Array) {
    return (request: unknown, text: string) => this.writeBuffer(request, encode(text))
  }

  #send(segment: Segment): void {
    send({ type: 'segment', id: this.id, segment })
  }

  #flush(): void {
    for (let bytes = this.#outbox[0]; bytes && this.#room > 0; bytes = this.#outbox[0]) {
      const part = new Uint8Array(bytes.subarray(0, Math.min(this.#room, readBytes)))
      if (part.length < bytes.length) this.#outbox[0] = bytes.subarray(part.length)
      else this.#outbox.shift()
      this.#room -= part.length
      this.writeQueueSize -= part.length
      if (part.length > 0) this.#send({ kind: 'data', bytes: part })
    }
    if (this.#outbox.length > 0) return
    this.#finishWrite(0)
    const ending = this.#ending
    this.#ending = undefined
    if (!ending) return
    this.#send({ kind: 'end' })
    this.later(() => ending.oncomplete(0))
  }

  #finishWrite(status: number): void {
    const request = this.#writing
    this.#writing = undefined
    this.#outbox.length = this.writeQueueSize = 0
    if (!request) return
    loop.setRef(request, false)
    this.later(() => request.oncomplete(status))
  }

  #setReading(isReading: boolean): void {
    this.#isReading = isReading
    this.setActive(isReading)
    this.#deliver()
  }

  #deliver(): void {
    if (this.#isDelivering || !this.#isReading || this.#inbox.length === 0) return
    this.#isDelivering = true
    this.later(() => {
      this.#isDelivering = false
      if (this.#isReading) this.#read()
      this.#deliver()
    })
  }

  /** One read takes all that has arrived, up to a limit, as on a real socket. */
  #read(): void {
    const parts: Uint8Array[] = []
    let size = 0
    for (let next = this.#inbox[0]; next?.kind === 'data'; next = this.#inbox[0]) {
      if (size > 0 && size + next.bytes.length > readBytes) break
      parts.push(next.bytes)
      size += next.bytes.length
      this.#inbox.shift()
    }
    if (size === 0) {
      streamBaseState[0] = errno(this.#inbox[0]?.kind === 'reset' ? 'ECONNRESET' : 'EOF')
      this.#setReading(false)
      return void this.onread()
    }
    this.#send({ kind: 'read', bytes: size })
    this.bytesRead += size
    streamBaseState.set([size, 0])
    this.onread(new Uint8Array(Buffer.concat(parts)).buffer)
  }
}

function socketOf(id: number): TCP | undefined {
  const handle = handles.get(id)
  return handle instanceof TCP ? handle : undefined
}

receive({
  segment: ({ id, segment }) => socketOf(id)?.take(segment),
  connected({ id, local }) {
    Object.assign(socketOf(id) ?? {}, { local })
    socketOf(id)?.onconnected(Boolean(local))
  },
  accept({ listener, id, local, remote }) {
    const socket = Object.assign(new TCP(), { id, local, remote })
    handles.set(id, socket)
    const server = socketOf(listener)
    if (server) server.accept(socket)
    else socket.reset(() => {})
  },
})

export const tcpWrap = { TCP, TCPConnectWrap: class {} }
export const streamWrap = { streamBaseState, ShutdownWrap: class {} }
export const pipeWrap = { Pipe: refusal('A Unix socket') }
