export const SNIFF_BYTES = 512

const COMPRESSIBLE = [
  /^text\//,
  /[/+](json|xml|yaml)$/,
  /^application\/(x-)?(javascript|ndjson|jsonl|json-seq|toml|wasm|tar)$/,
  /^(font\/(otf|ttf)|image\/(bmp|x-icon|vnd\.microsoft\.icon))$/,
]

/** False for photos, video and archives, which are compressed already. */
export function isCompressible(contentType: string): boolean {
  const type = contentType.replace(/;.*/, '').trim().toLowerCase()
  return COMPRESSIBLE.some((pattern) => pattern.test(type))
}

const SIGNATURES = Object.entries({
  '\x89PNG': 'image/png',
  '\xff\xd8\xff': 'image/jpeg',
  GIF87a: 'image/gif',
  GIF89a: 'image/gif',
  '%PDF-': 'application/pdf',
  'PK\x03\x04': 'application/zip',
  '\x1f\x8b': 'application/gzip',
  '\xff\xfe': 'text/plain; charset=utf-16le',
  '\xfe\xff': 'text/plain; charset=utf-16be',
})
const TEXT_CONTROLS = Buffer.from('\t\n\f\r\x1b')

/**
 * Guesses a type from the start of a body, but never HTML or XML: the text may
 * be a visitor's, and a browser would run the scripts in it.
 */
export function sniff(body: Buffer): string {
  const sample = body.subarray(0, SNIFF_BYTES)
  const bytes = sample.toString('latin1')
  const known = SIGNATURES.find(([signature]) => bytes.startsWith(signature))
  if (known) return known[1]
  if (sample.some((byte) => byte < 0x20 && !TEXT_CONTROLS.includes(byte))) {
    return 'application/octet-stream'
  }
  // Streaming, because the sample may end in the middle of a character.
  const text = new TextDecoder().decode(sample, { stream: true })
  return text.includes('\ufffd') ? 'text/plain' : 'text/plain; charset=utf-8'
}
