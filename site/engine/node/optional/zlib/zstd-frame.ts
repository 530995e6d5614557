// What the start of a Zstandard frame says (RFC 8878, section 3.1).

export const longestHeader = 18

const frameMagic = [0x28, 0xb5, 0x2f, 0xfd]
/** How a skippable frame starts. The low four bits of the first byte may have any value. */
const skippableMagic = [0x5f, 0x2a, 0x4d, 0x18]

/** Whether these bytes, however few, may be a frame rather than junk. */
export function beginsFrame(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 4)
  const isSkippable = start.every((byte, at) => (at ? byte : byte | 15) === skippableMagic[at])
  return start.length > 0 && (isSkippable || start.every((byte, at) => byte === frameMagic[at]))
}

/** The memory that a frame asks its decoder for, or 0 if these bytes do not say. */
export function windowOf(header: Buffer): number {
  if (header.length < 6 || frameMagic.some((byte, at) => byte !== header[at])) return 0
  const [flags = 0, window = 0] = header.subarray(4)
  const isOneSegment = flags & 0x20
  if (!isOneSegment) return 2 ** (10 + (window >> 3)) * (1 + (window & 7) / 8)
  // The window is then the whole content, whose size follows the dictionary's id.
  const start = 5 + ((1 << (flags & 3)) >> 1)
  const width = 1 << (flags >> 6)
  if (header.length < start + width) return 0
  return header.readUIntLE(start, Math.min(width, 6)) + (width === 2 ? 256 : 0)
}
