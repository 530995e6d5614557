/** Bytes held as a string, one to a character. The shell and its programs work on these. */
export type Bytes = string

const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

export function toArray(bytes: Bytes): Uint8Array<ArrayBuffer> {
  const array = new Uint8Array(bytes.length)
  for (let index = 0; index < bytes.length; index++) array[index] = bytes.charCodeAt(index)
  return array
}

export function fromArray(array: Uint8Array | Uint16Array): Bytes {
  let bytes = ''
  // In slices, because a call can take only so many arguments.
  for (let start = 0; start < array.length; start += 8192) {
    bytes += Reflect.apply(String.fromCharCode, null, array.subarray(start, start + 8192))
  }
  return bytes
}

/** Text as UTF-8. */
export function encode(text: string): Bytes {
  return fromArray(encoder.encode(text))
}

export function decode(bytes: Bytes): string {
  return decoder.decode(toArray(bytes))
}
