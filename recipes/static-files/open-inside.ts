import { type BigIntStats, constants, fstatSync } from 'node:fs'
import { type FileHandle, open, realpath } from 'node:fs/promises'
import { basename, join, resolve, sep } from 'node:path'

export interface OpenFile extends AsyncDisposable {
  handle: FileHandle
  stats: BigIntStats
}

/** Errors that mean "nothing to serve here". Any other is our fault. */
const MISSING = /^(ENOENT|ENOTDIR|EISDIR|ENAMETOOLONG|ELOOP|EACCES|ENXIO)$/

/** Opens a regular, visible file below the root, if that is what `name` is. */
export async function openInside(
  root: string,
  name: string,
): Promise<OpenFile | undefined> {
  let handle: FileHandle | undefined
  try {
    if (isHidden(name.split('/')) || name.includes('\0')) return undefined
    // A symbolic link can lead anywhere, so check where it ends.
    const path = await realpath(join(root, name))
    const isBelow = (top: string): boolean => path.startsWith(join(top, sep))
    // The root may be a link too, but most often it needs no looking up.
    if (!isBelow(resolve(root)) && !isBelow(await realpath(root))) return
    if (basename(path).startsWith('.')) return undefined

    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK)
    // Opening it has fetched these, so there is no disk to wait for.
    const stats = fstatSync(handle.fd, { bigint: true })
    if (!stats.isFile()) return void (await handle.close())
    return { handle, stats, [Symbol.asyncDispose]: async () => handle?.close() }
  } catch (error) {
    await handle?.close()
    if (MISSING.test((error as NodeJS.ErrnoException).code ?? '')) return
    throw error
  }
}

/** True for `..` as well as for `.env` and `.git`. */
function isHidden(segments: string[]): boolean {
  return segments.some(
    (segment, i) =>
      segment.startsWith('.') && !(i === 0 && segment === '.well-known'),
  )
}
