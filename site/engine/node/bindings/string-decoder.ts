// Decodes a stream's chunks, keeping back the bytes of a character that is not yet whole.
import { encodingNumbered } from './buffer.ts'
import { codecs, type Encoding, view } from './encodings.ts'

// The state is seven bytes: up to four that are kept back, then three fields at these offsets.
const missing = 4
const kept = 5
const encodingField = 6

/** How many bytes at the end begin a character, and how many that character has in all. */
function unfinished(bytes: Uint8Array, encoding: Encoding): [number, number] {
  const { length } = bytes
  if (encoding.startsWith('base64')) return [length % 3, 3]
  if (encoding === 'utf16le') {
    const odd = length % 2
    const isHighSurrogate = (Number(bytes[length - odd - 1]) & 0xfc) === 0xd8
    return isHighSurrogate ? [odd + 2, 4] : [odd, 2]
  }
  for (let count = 1; encoding === 'utf8' && count <= Math.min(3, length); count++) {
    const leadingOnes = Math.clz32(~(Number(bytes[length - count]) << 24))
    if (leadingOnes !== 1)
      return leadingOnes > count && leadingOnes <= 4 ? [count, leadingOnes] : [0, 0]
  }
  return [0, 0]
}

export const stringDecoder = {
  decode(state: Uint8Array, chunk: ArrayBufferView): string {
    const encoding = encodingNumbered(Number(state[encodingField]))
    const bytes = view(
      state[kept] ? Buffer.concat([view(state, 0, state[kept]), view(chunk)]) : chunk,
    )
    const [count, whole] = unfinished(bytes, encoding)
    state.set(bytes.subarray(bytes.length - count))
    state[kept] = count
    state[missing] = count && whole - count
    return codecs[encoding].decode(bytes.subarray(0, bytes.length - count))
  },

  flush(state: Uint8Array): string {
    const rest = view(state, 0, state[kept])
    state[kept] = state[missing] = 0
    return codecs[encodingNumbered(Number(state[encodingField]))].decode(rest)
  },
}
