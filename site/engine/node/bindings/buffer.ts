import { fromArray } from '../../system/bytes.ts'
import { browser } from '../browser.ts'
import { codedError } from '../errors.ts'
import { constantOf } from '../library.ts'
import { codecs, type Encoding, view } from './encodings.ts'

const strictUtf8 = new browser.TextDecoder('utf-8', { fatal: true })

export function encodingNumbered(number: number): Encoding {
  return constantOf<Encoding[]>('string_decoder', 'encodings')[number] ?? 'utf8'
}

function slicer(encoding: Encoding): (bytes: Uint8Array, start?: number, end?: number) => string {
  return (bytes, start, end) => codecs[encoding].decode(view(bytes, start, end))
}

function writer(encoding: Encoding) {
  return (target: Uint8Array, text: string, offset = 0, length = Infinity): number => {
    if (offset > target.length) {
      throw codedError(
        RangeError,
        'ERR_BUFFER_OUT_OF_BOUNDS',
        '"offset" is outside of buffer bounds',
      )
    }
    const room = view(target, offset, offset + length)
    // `encodeInto` writes only whole characters, as Node does.
    if (encoding === 'utf8') return browser.encoder.encodeInto(text, room).written
    const fits = encoding === 'utf16le' ? room.length & ~1 : room.length
    const bytes = codecs[encoding].encode(text).subarray(0, fits)
    room.set(bytes)
    return bytes.length
  }
}

function compare(a: Uint8Array, b: Uint8Array): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return Math.sign(Number(a[at]) - Number(b[at]))
  }
  return Math.sign(a.length - b.length)
}

function indexOf(
  whole: Uint8Array,
  part: Uint8Array,
  offset: number,
  encoding: number,
  forward: boolean,
  end?: number,
): number {
  const bytes = view(whole, 0, end)
  const from = offset < 0 ? offset + whole.length : offset
  if (part.length === 0) return Math.max(0, Math.min(from, bytes.length))
  const last = bytes.length - part.length
  const width = encodingNumbered(encoding) === 'utf16le' ? 2 : 1
  const matches = (at: number): boolean =>
    bytes[at] === part[0] &&
    at % width === 0 &&
    part.every((byte, index) => bytes[at + index] === byte)
  let at = forward ? Math.max(from, 0) : Math.min(from, last)
  for (; at >= 0 && at <= last; at += forward ? 1 : -1) if (matches(at)) return at
  return -1
}

function fill(
  target: Uint8Array,
  value: unknown,
  start: number,
  end: number,
  encoding?: string,
): number {
  if (start > end || end > target.length) return -2
  const plain = ArrayBuffer.isView(value) ? view(value) : Uint8Array.of(Number(value))
  const pattern = typeof value === 'string' ? Buffer.from(value, encoding as BufferEncoding) : plain
  if (pattern.length === 0) return -1
  const range = view(target, start, end)
  range.set(pattern.subarray(0, range.length))
  for (let done = pattern.length; done < range.length; done *= 2) range.copyWithin(done, 0, done)
  return 0
}

/** A WebSocket frame's masking. The key's first byte is its lowest. */
function mask(
  source: Uint8Array,
  target: Uint8Array,
  to: number,
  length: number,
  key: number,
): true {
  const masked = Uint8Array.from(
    view(source, 0, length),
    (byte, at) => byte ^ (key >>> ((at % 4) * 8)),
  )
  view(target).set(masked, to)
  return true
}

function swapper(width: number): (bytes: Uint8Array) => Uint8Array {
  return (bytes) => {
    for (let at = 0; at < bytes.length; at += width) view(bytes, at, at + width).reverse()
    return bytes
  }
}

function orElse<Value>(attempt: () => Value, otherwise: Value): Value {
  try {
    return attempt()
  } catch {
    return otherwise
  }
}

const byteLengthUtf8 = (text: string): number => codecs.utf8.encode(text).length

export const buffer = {
  asciiSlice: slicer('ascii'),
  base64Slice: slicer('base64'),
  base64urlSlice: slicer('base64url'),
  hexSlice: slicer('hex'),
  latin1Slice: slicer('latin1'),
  ucs2Slice: slicer('utf16le'),
  utf8Slice: slicer('utf8'),
  asciiWriteStatic: writer('latin1'),
  base64Write: writer('base64'),
  base64urlWrite: writer('base64url'),
  hexWrite: writer('hex'),
  latin1WriteStatic: writer('latin1'),
  ucs2Write: writer('utf16le'),
  utf8WriteStatic: writer('utf8'),
  byteLengthUtf8,
  byteLengthUtf8Fast: byteLengthUtf8,
  stringLengthUtf8: (bytes: Uint8Array): number => codecs.utf8.decode(view(bytes)).length,
  compare,
  compareOffset: (a: Uint8Array, b: Uint8Array, ...[bFrom, aFrom, bTo, aTo]: number[]): number =>
    compare(view(a, aFrom, aTo), view(b, bFrom, bTo)),
  copy(source: Uint8Array, target: Uint8Array, to: number, from: number, length: number): number {
    view(target).set(view(source, from, from + length), to)
    return length
  },
  copyArrayBuffer(
    target: ArrayBuffer,
    to: number,
    source: ArrayBuffer,
    from: number,
    length: number,
  ): void {
    view(target).set(view(source, from, from + length), to)
  },
  fill,
  mask,
  indexOfBuffer: indexOf,
  indexOfNumber: (
    bytes: Uint8Array,
    byte: number,
    offset: number,
    forward: boolean,
    end?: number,
  ): number => indexOf(bytes, Uint8Array.of(byte), offset, -1, forward, end),
  indexOfString: (
    bytes: Uint8Array,
    text: string,
    ...rest: [number, number, boolean, number]
  ): number => indexOf(bytes, codecs[encodingNumbered(rest[1])].encode(text), ...rest),
  swap16: swapper(2),
  swap32: swapper(4),
  swap64: swapper(8),
  isUtf8: (bytes: Uint8Array): boolean =>
    orElse(() => typeof strictUtf8.decode(bytes) === 'string', false),
  isAscii: (bytes: Uint8Array): boolean => /^[\0-\x7f]*$/.test(fromArray(view(bytes))),
  // Node's library turns these negative numbers into errors.
  atob: (text: string): string | number =>
    orElse<string | number>(() => browser.atob(text), /^[\w+/\s]*$/.test(text) ? -1 : -2),
  btoa: (text: string): string | number => orElse<string | number>(() => browser.btoa(text), -1),
  createUnsafeArrayBuffer: (size: number): ArrayBuffer => new ArrayBuffer(size),
  arrayBufferAlignedOffset: (): number => 0,
  setDetachKey(): void {},
  setBufferPrototype(): void {},
}
