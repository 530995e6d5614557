// Bytes as a reader can check them: text with its line ends visible, and the rest as hex.
// In this file a string has one character for each byte.

import { count } from '../../../scripts/core/text/words.ts'
import type { Bytes } from '../../../scripts/core/timeline/events.ts'

export interface Piece {
  kind: 'text' | 'hex' | 'line-end' | 'remark'
  text: string
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text.
const control = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/
const sequence =
  /\r\n|[\r\n]|[\t -~]+|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|./gs
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

export function piecesOf({ size, start, end }: Bytes, isChunked = false): Piece[] {
  const [first, last] = [atob(start), atob(end ?? '')]
  const head = /^(HTTP\/1\.\d |[A-Z]+ \S+ HTTP\/1\.\d\r\n).*?\r\n\r\n/s.exec(first)?.[0] ?? ''
  const body = first.slice(head.length)
  const pieces = [...asText(head), ...(isChunked ? asChunks(body) : asData(body))]
  if (!last) return pieces
  const gap = `\n… ${count(size - first.length - last.length, 'byte')} not kept …\n`
  return [...pieces, { kind: 'remark', text: gap }, ...asData(last)]
}

/** Each chunk is its size in hex, a line end, the data, and another line end. */
function asChunks(bytes: string): Piece[] {
  const [line, hex = ''] = /^([\da-f]+)\r\n/.exec(bytes) ?? []
  if (!line) return asData(bytes)
  const size = Number.parseInt(hex, 16)
  const remark = size ? `a chunk of ${count(size, 'byte')}` : 'the last chunk: the body is whole'
  const [data, rest] = [
    bytes.slice(line.length, line.length + size),
    bytes.slice(line.length + size),
  ]
  const lineEnd = rest.startsWith('\r\n') ? '\r\n' : ''
  return [
    { kind: 'text', text: hex },
    { kind: 'line-end', text: '\\r\\n' },
    { kind: 'remark', text: `  ${remark}\n` },
    ...asData(data),
    ...asText(lineEnd),
    ...asChunks(rest.slice(lineEnd.length)),
  ]
}

function asData(bytes: string): Piece[] {
  return control.test(bytes) ? [asHex(bytes)] : asText(bytes)
}

function asHex(bytes: string): Piece {
  const pairs = [...bytes].map((byte) => byte.charCodeAt(0).toString(16).padStart(2, '0'))
  return { kind: 'hex', text: pairs.join(' ') }
}

/** A byte that is no whole character, such as half of an é, stays hex. */
function asText(bytes: string): Piece[] {
  return (bytes.match(sequence) ?? []).map((part): Piece => {
    if (/^[\r\n]/.test(part)) {
      const text = JSON.stringify(part).slice(1, -1)
      return { kind: 'line-end', text: part.endsWith('\n') ? `${text}\n` : text }
    }
    const text = decoder.decode(Uint8Array.from(part, (byte) => byte.charCodeAt(0)))
    return /[\p{Cf}\ufffd]|[^\t\P{Cc}]/u.test(text) ? asHex(part) : { kind: 'text', text }
  })
}
