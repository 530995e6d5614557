/** A short hash of these files' paths and texts. It is our own, since a browser's are asynchronous. */
export function fingerprint(files: Iterable<[path: string, text: string]>): string {
  const text = JSON.stringify([...files].sort(([a], [b]) => (a < b ? -1 : 1)))
  // FNV-1a, twice over with different multipliers.
  let [a, b] = [0x811c9dc5, 0x811c9dc5]
  for (let index = 0; index < text.length; index++) {
    a = Math.imul(a ^ text.charCodeAt(index), 0x01000193)
    b = Math.imul(b ^ text.charCodeAt(index), 0x5bd1e995)
  }
  return [text.length, a >>> 0, b >>> 0].map((number) => number.toString(36)).join('-')
}
