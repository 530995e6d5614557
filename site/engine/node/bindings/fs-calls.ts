// The file system's calls, each done at once. fs.ts makes the other forms and the errors.
import { SystemError } from '../../system/errors.ts'
import type { Inode } from '../../system/inodes.ts'
import { launch } from '../kernel.ts'
import { close, fsConstant, inodeOf, open, type Path, pathOf, read, write } from './descriptors.ts'
import { view } from './encodings.ts'

type Encoding = BufferEncoding | 'buffer' | null | undefined

const typeBits = { file: 'S_IFREG', folder: 'S_IFDIR', link: 'S_IFLNK' }
const entryTypes = { file: 'UV_DIRENT_FILE', folder: 'UV_DIRENT_DIR', link: 'UV_DIRENT_LINK' }

/** The result of the latest `stat`, which Node's `realpath` reads from this array. */
export const statValues = new Float64Array(36)

const find = (path: Path, follow = true): Inode => launch.disk.stat(pathOf(path), follow)

function statsOf(inode: Inode | undefined, bigint: boolean): Float64Array | BigInt64Array {
  const { mode = 0o600, links = 1, ino = 0, kind, ...rest } = inode ?? {}
  const { size = 0, atimeMs, mtimeMs, ctimeMs, birthtimeMs } = rest as Partial<Inode>
  const type = fsConstant(kind ? typeBits[kind] : 'S_IFIFO')
  const bytes = kind === 'folder' ? 4096 : size
  const times = [atimeMs, mtimeMs, ctimeMs, birthtimeMs].flatMap((ms = 0) => [
    Math.floor(ms / 1000),
    Math.round((ms % 1000) * 1000) * 1000,
  ])
  const fields = [
    1,
    type | mode,
    links,
    1000,
    1000,
    0,
    4096,
    ino,
    bytes,
    Math.ceil(bytes / 512),
    ...times,
  ]
  statValues.set(fields)
  return bigint ? BigInt64Array.from(fields, BigInt) : Float64Array.from(fields)
}

function statter(follow: boolean) {
  return (path: Path, bigint: boolean, _request: unknown, mustExist = true): unknown =>
    mustExist || launch.disk.find(pathOf(path), follow)
      ? statsOf(find(path, follow), bigint)
      : undefined
}

function encoded(name: string, encoding: Encoding): string | Buffer {
  return encoding === 'buffer' ? Buffer.from(name) : Buffer.from(name).toString(encoding ?? 'utf8')
}

export function entriesOf(path: Path, encoding: Encoding): [name: string | Buffer, type: number][] {
  const typeOf = (name: string): number =>
    fsConstant(entryTypes[find(`${pathOf(path)}/${name}`, false).kind])
  return launch.disk.list(pathOf(path)).map((name) => [encoded(name, encoding), typeOf(name)])
}

function readdirRecursive(path: Path, encoding: Encoding, withTypes: boolean): unknown {
  const folders = ['']
  const lists = []
  // An array's iterator also visits what is added on the way.
  for (const folder of folders) {
    const entries = entriesOf(`${pathOf(path)}/${folder}`, 'utf8')
    const paths = entries.map(([name]) => `${folder}${folder && '/'}${name}`)
    folders.push(
      ...paths.filter(
        (below) => launch.disk.find(`${pathOf(path)}/${below}`, !withTypes)?.kind === 'folder',
      ),
    )
    lists.push({ entries, paths })
  }
  if (!withTypes) return lists.flatMap(({ paths }) => paths.map((name) => encoded(name, encoding)))
  const all = lists.flatMap(({ entries }) => entries)
  const counts = lists.map(({ entries }) => entries.length)
  return [
    all.map(([name]) => encoded(String(name), encoding)),
    all.map(([, type]) => type),
    counts,
    folders,
  ]
}

/** Given a path, it opens the file for `work` and closes it after. A descriptor is left open. */
export function withFile<Result>(
  file: Path | number,
  flags: number,
  mode: number,
  work: (fd: number) => Result,
): Result {
  const fd = typeof file === 'number' ? file : open(file, flags, mode)
  try {
    return work(fd)
  } finally {
    if (fd !== file) close(fd)
  }
}

function readInto(fd: number, target: Uint8Array, position: unknown): number {
  const bytes = read(fd, target.length, position)
  target.set(bytes)
  return bytes.length
}

function setTimes(inode: Inode | undefined, atime: number, mtime: number): void {
  if (inode) launch.disk.set(inode, { atimeMs: atime * 1000, mtimeMs: mtime * 1000 })
}

function setMode(inode: Inode | undefined, mode: number): void {
  if (inode) launch.disk.set(inode, { mode: mode & 0o7777 })
}

const check = (fd: number): void => void inodeOf(fd)

/**
 * Each entry is the system call to name in errors, how many leading arguments are paths, and the
 * function.
 */
export const calls = {
  access: ['access', 1, (path: Path) => void find(path)],
  chmod: ['chmod', 1, (path: Path, mode: number) => setMode(find(path), mode)],
  close: ['close', 0, close],
  copyFile: [
    'copyfile',
    2,
    (from: Path, to: Path, mode?: number) => {
      const source = find(from)
      const bytes = launch.disk.read(source).slice()
      const exclusive = Boolean(Number(mode) & fsConstant('COPYFILE_EXCL'))
      launch.disk.write(
        launch.disk.open(pathOf(to), {
          create: true,
          truncate: true,
          exclusive,
          mode: source.mode,
        }),
        bytes,
      )
    },
  ],
  fchmod: ['fchmod', 0, (fd: number, mode: number) => setMode(inodeOf(fd), mode)],
  fdatasync: ['fdatasync', 0, check],
  fstat: ['fstat', 0, (fd: number, bigint: boolean) => statsOf(inodeOf(fd), bigint)],
  fsync: ['fsync', 0, check],
  ftruncate: [
    'ftruncate',
    0,
    (fd: number, size: number) => {
      const inode = inodeOf(fd)
      if (inode?.kind !== 'file') throw new SystemError('EINVAL')
      launch.disk.truncate(inode, size)
    },
  ],
  futimes: [
    'futime',
    0,
    (fd: number, atime: number, mtime: number) => setTimes(inodeOf(fd), atime, mtime),
  ],
  link: ['link', 2, (from: Path, to: Path) => launch.disk.link(pathOf(from), pathOf(to))],
  lstat: ['lstat', 1, statter(false)],
  lutimes: [
    'lutime',
    1,
    (path: Path, atime: number, mtime: number) => setTimes(find(path, false), atime, mtime),
  ],
  mkdir: [
    'mkdir',
    1,
    (path: Path, mode: number, recursive: boolean) => {
      if (!recursive) return launch.disk.mkdir(pathOf(path), mode)
      const first = launch.disk.mkdirAll(pathOf(path), mode)
      return first && launch.disk.locate(first).path
    },
  ],
  mkdtemp: [
    'mkdtemp',
    1,
    (prefix: Path, encoding: Encoding) => {
      const name = String(prefix) + Math.random().toString(36).slice(2, 8).padEnd(6, '0')
      launch.disk.mkdir(pathOf(name), 0o700)
      return encoded(name, encoding)
    },
  ],
  open: ['open', 1, open],
  read: [
    'read',
    0,
    (fd: number, into: Uint8Array, offset: number, length: number, position: unknown) =>
      readInto(fd, view(into, offset, offset + length), position),
  ],
  readBuffers: [
    'read',
    0,
    (fd: number, list: Uint8Array[], position: unknown) =>
      list.reduce(
        (sum, into) =>
          sum + readInto(fd, view(into), typeof position === 'number' ? position + sum : null),
        0,
      ),
  ],
  readdir: [
    'scandir',
    1,
    (path: Path, encoding: Encoding, withTypes: boolean) => {
      const entries = entriesOf(path, encoding)
      const names = entries.map(([name]) => name)
      return withTypes ? [names, entries.map(([, type]) => type)] : names
    },
  ],
  readdirRecursive: ['scandir', 1, readdirRecursive],
  readlink: [
    'readlink',
    1,
    (path: Path, encoding: Encoding) => {
      const { kind, target } = find(path, false)
      if (kind !== 'link') throw new SystemError('EINVAL')
      return encoded(target, encoding)
    },
  ],
  realpath: [
    'realpath',
    1,
    (path: Path, encoding: Encoding) =>
      find(path) && encoded(launch.disk.locate(pathOf(path)).path, encoding),
  ],
  rename: ['rename', 2, (from: Path, to: Path) => launch.disk.rename(pathOf(from), pathOf(to))],
  rmdir: ['rmdir', 1, (path: Path) => launch.disk.rmdir(pathOf(path))],
  rmSync: [
    'rm',
    1,
    (path: Path) => launch.disk.find(pathOf(path), false) && launch.disk.removeAll(pathOf(path)),
  ],
  stat: ['stat', 1, statter(true)],
  symlink: [
    'symlink',
    2,
    (target: Path, path: Path) => launch.disk.symlink(String(target), pathOf(path)),
  ],
  unlink: ['unlink', 1, (path: Path) => launch.disk.unlink(pathOf(path))],
  utimes: [
    'utime',
    1,
    (path: Path, atime: number, mtime: number) => setTimes(find(path), atime, mtime),
  ],
  writeBuffer: [
    'write',
    0,
    (fd: number, bytes: Uint8Array, offset?: number, length?: number, position?: unknown) =>
      write(fd, view(bytes, offset ?? 0, (offset ?? 0) + (length ?? Infinity)), position),
  ],
  writeBuffers: [
    'write',
    0,
    (fd: number, list: Uint8Array[], position: unknown) =>
      write(fd, Buffer.concat(list.map((bytes) => view(bytes))), position),
  ],
  writeString: [
    'write',
    0,
    (fd: number, text: string, position: unknown, encoding: BufferEncoding) =>
      write(fd, Buffer.from(text, encoding), position),
  ],
} satisfies Record<string, [string, number, (...args: never[]) => unknown]>
