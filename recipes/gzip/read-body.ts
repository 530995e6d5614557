// Reads a request body, compressed or not, within a limit:
//   const body = await readBody(req, { maxBytes: 100_000 })

import type { IncomingMessage } from 'node:http'
import { promisify } from 'node:util'
import zlib from 'node:zlib'
import { BodyError, type BodyLimit, giveUp, readBytes } from './read-bytes.ts'

const MAX_CODINGS = 2
/** Each call to the decoder has a cost, however little its frame holds. */
const MAX_ZSTD_CALLS = 100

export { BodyError }

type Options = { maxOutputLength: number; info: true; params?: typeof params }
type Decoder = (input: Buffer, options: Options) => Promise<unknown>
/** What zlib gives in place of a bare buffer when `info` is set. */
type Decoded = { buffer: Buffer; engine: { bytesWritten: number } }

const inflate: Decoder = promisify(zlib.inflate)
const inflateRaw: Decoder = promisify(zlib.inflateRaw)
const unzstd: Decoder = promisify(zlib.zstdDecompress)
// RFC 9659 limits the window, which is memory that the sender picks, to 8 MB.
const params = { [zlib.constants.ZSTD_d_windowLogMax]: 23 }

const decoders = new Map<string, Decoder>([
  ['gzip', promisify(zlib.gunzip)],
  ['x-gzip', promisify(zlib.gunzip)],
  ['br', promisify(zlib.brotliDecompress)],
  ['zstd', unzstdFrames],
  [
    'deflate',
    (input, options) =>
      (hasZlibWrapper(input) ? inflate : inflateRaw)(input, options),
  ],
])

// #region read
/** The unpacked body, of at most 1 MiB by default, or a `BodyError`. */
export async function readBody(
  req: IncomingMessage,
  { maxBytes = 1024 * 1024 }: BodyLimit = {},
): Promise<Buffer> {
  const steps = decodersFor(req)
  // Compressing random bytes makes them a little longer.
  const maxPacked = steps.length > 0 ? maxBytes * 2 + 1024 : maxBytes
  let body: Buffer | undefined = await readBytes(req, { maxBytes: maxPacked })
  for (const [index, step] of steps.entries()) {
    const isLast = index === steps.length - 1
    body &&= await decode(step, body, isLast ? maxBytes : maxPacked)
  }
  if (body) return body
  throw new BodyError(413, `The limit is ${maxBytes} bytes`)
}
// #endregion

function decodersFor(req: IncomingMessage): Decoder[] {
  const header = req.headers['content-encoding']?.toLowerCase()
  const names = header?.match(/[^\s,]+/g)?.filter((n) => n !== 'identity') ?? []
  if (names.length > MAX_CODINGS) {
    throw giveUp(req, 415, `The body has over ${MAX_CODINGS} codings`)
  }
  return names.reverse().map((name) => {
    const decoder = decoders.get(name)
    if (decoder) return decoder
    throw giveUp(req, 415, 'Content-Encoding must be gzip, deflate, br or zstd')
  })
}

/** The decoded bytes, or undefined as soon as there are too many. */
async function decode(
  decoder: Decoder,
  input: Buffer,
  limit: number,
): Promise<Buffer | undefined> {
  try {
    const options: Options = { maxOutputLength: Math.max(limit, 1), info: true }
    const { buffer, engine } = (await decoder(input, options)) as Decoded
    // zlib stops at the end of its data, and says nothing about what follows.
    if (engine.bytesWritten < input.length) throw new Error('Trailing bytes')
    return buffer.length > limit ? undefined : buffer
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ERR_BUFFER_TOO_LARGE') return undefined
    throw new BodyError(400, 'The compressed body is damaged', { cause: error })
  }
}

/** A zstd body may be several frames, and Node 24 reads only one in a call. */
async function unzstdFrames(input: Buffer, options: Options): Promise<Decoded> {
  const parts: Buffer[] = []
  let room = options.maxOutputLength
  let read = 0
  do {
    const rest = input.subarray(read)
    const limits = { ...options, maxOutputLength: Math.max(room, 1), params }
    const { buffer, engine } = (await unzstd(rest, limits)) as Decoded
    parts.push(buffer)
    room -= buffer.length
    read += engine.bytesWritten
  } while (read < input.length && parts.length < MAX_ZSTD_CALLS)
  return { buffer: Buffer.concat(parts), engine: { bytesWritten: read } }
}

/** "deflate" should have the wrapper of RFC 1950, but clients differ. */
function hasZlibWrapper(input: Buffer): boolean {
  const header = input.length >= 2 ? input.readUInt16BE() : 0
  return (header & 0x8f00) === 0x0800 && header % 31 === 0
}
