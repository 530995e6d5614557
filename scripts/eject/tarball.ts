import { gzipSync } from 'node:zlib'
import { packTar } from 'modern-tar'
import type { Files } from '../catalogue/files.ts'

/** It lists no folders, so tar leaves the reader's own as they are. */
export async function tarball(files: Files, mtime: Date): Promise<Uint8Array<ArrayBuffer>> {
  const entries = [...files].map(([name, body]) => ({
    header: { name, size: Buffer.byteLength(body), mode: 0o644, mtime },
    body,
  }))
  return gzipSync(await packTar(entries))
}
