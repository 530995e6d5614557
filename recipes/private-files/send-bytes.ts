// Shared: this file is the same in every recipe that has it.
import { once } from 'node:events'
import type { FileHandle } from 'node:fs/promises'
import type { ServerResponse } from 'node:http'
import { clientLeft } from './client-left.ts'
import { cut } from './cut.ts'

/** Each read is a trip to another thread, and a slow client holds one chunk. */
const CHUNK_BYTES = 128 * 1024

/**
 * Sends `length` bytes of a file as the body, and ends the response. It sends
 * no more if the file has grown, and cuts the response if the file has shrunk.
 */
export async function sendBytes(
  res: ServerResponse,
  file: FileHandle,
  { start = 0, length }: { start?: number; length: number },
): Promise<void> {
  if (res.req.method === 'HEAD' || length === 0) return void res.end()
  const signal = clientLeft(res.req)
  try {
    for (let sent = 0; sent < length; ) {
      const buffer = Buffer.allocUnsafe(Math.min(length - sent, CHUNK_BYTES))
      const { bytesRead } = await file.read(buffer, { position: start + sent })
      if (bytesRead === 0) return void cut(res)
      sent += bytesRead
      const chunk = buffer.subarray(0, bytesRead)
      if (sent === length) res.end(chunk)
      else if (!res.write(chunk)) await once(res, 'drain', { signal })
    }
  } catch (error) {
    if (signal.aborted) return // A client that leaves is no error.
    if (res.headersSent) cut(res)
    throw error
  }
}
