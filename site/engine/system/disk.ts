import { SystemError } from './errors.ts'
import { type Change, type Inode, Inodes } from './inodes.ts'

/** What a path leads to: the folder that it ends in, and whatever has that name there. */
export interface Location {
  folder: Inode
  name: string
  inode: Inode | undefined
  /** Without links, dots or repeated slashes. */
  path: string
}

export interface OpenOptions {
  create?: boolean
  exclusive?: boolean
  truncate?: boolean
  writable?: boolean
  mode?: number
}

const mostLinks = 40
const umask = 0o022
// Kept now, because a Node process replaces the global `performance` with Node's own.
const clock = performance

/** A file system in memory. Paths are absolute, and failures are `SystemError`s, as on Linux. */
export class Disk {
  /** Hears of each change made through this copy, to pass it on to the others. */
  onChange: ((change: Change, time: number) => void) | undefined
  readonly inodes: Inodes
  #lastIno: number

  /** `owner` keeps this copy's new inode numbers apart from those of the other copies. */
  constructor(root?: Inode, owner = 0) {
    this.inodes = new Inodes(root)
    this.#lastIno = owner * 1e6 + 1
  }

  locate(path: string, follow = true): Location {
    const { root } = this.inodes
    const trail: [string, Inode][] = []
    const here = (): Inode => trail.at(-1)?.[1] ?? root
    const pathTo = (...last: string[]): string =>
      `/${[...trail.map(([name]) => name), ...last].join('/')}`
    const parts = path.split('/')
    let links = 0
    for (let name = parts.shift(); name !== undefined; name = parts.shift()) {
      if (here().kind !== 'folder') throw new SystemError('ENOTDIR')
      if (name.length > 255) throw new SystemError('ENAMETOOLONG')
      if (name === '..') trail.pop()
      if (/^\.{0,2}$/.test(name)) continue
      const inode = here().entries.get(name)
      if (!inode) {
        if (parts.some(Boolean)) throw new SystemError('ENOENT')
        return { folder: here(), name, inode, path: pathTo(name) }
      }
      if (inode.kind === 'link' && (follow || parts.length > 0)) {
        if (++links > mostLinks) throw new SystemError('ELOOP')
        if (inode.target.startsWith('/')) trail.length = 0
        parts.unshift(...inode.target.split('/'))
      } else trail.push([name, inode])
    }
    const name = trail.at(-1)?.[0] ?? ''
    return { folder: trail.at(-2)?.[1] ?? root, name, inode: here(), path: pathTo() }
  }

  /** Undefined if there is nothing there, whatever the reason. */
  find(path: string, follow = true): Inode | undefined {
    try {
      return this.locate(path, follow).inode
    } catch {
      return undefined
    }
  }

  stat(path: string, follow = true): Inode {
    return existing(this.locate(path, follow))
  }

  open(path: string, options: OpenOptions = {}): Inode {
    const { create, exclusive, truncate, writable = create, mode = 0o666 } = options
    const place = this.locate(path, !exclusive)
    if (create && (exclusive || !place.inode)) return this.#create(place, 'file', mode & ~umask)
    const inode = existing(place)
    if (inode.kind === 'folder' && writable) throw new SystemError('EISDIR')
    if (truncate) this.truncate(inode, 0)
    return inode
  }

  /** A view of the file's own bytes, so copy what you keep. */
  read(inode: Inode, position = 0, length = inode.size): Uint8Array {
    if (inode.kind === 'folder') throw new SystemError('EISDIR')
    return inode.data.subarray(position, Math.min(position + length, inode.size))
  }

  /** Without a position it appends. */
  write(inode: Inode, bytes: Uint8Array, position?: number): void {
    this.#change({ op: 'write', ino: inode.ino, position, bytes: new Uint8Array(bytes) }, inode)
  }

  truncate(inode: Inode, size: number): void {
    this.#change({ op: 'truncate', ino: inode.ino, size }, inode)
  }

  set(inode: Inode, fields: Partial<Pick<Inode, 'mode' | 'atimeMs' | 'mtimeMs'>>): void {
    this.#change({ op: 'set', ino: inode.ino, fields }, inode)
  }

  writeFile(path: string, bytes: Uint8Array): void {
    this.write(this.open(path, { create: true, truncate: true }), bytes, 0)
  }

  list(path: string): string[] {
    const { kind, entries } = this.stat(path)
    if (kind !== 'folder') throw new SystemError('ENOTDIR')
    return [...entries.keys()].sort()
  }

  mkdir(path: string, mode = 0o777): void {
    this.#create(this.locate(path, false), 'folder', mode & ~umask)
  }

  /** Makes the folder and any missing above it. Returns the first that it made. */
  mkdirAll(path: string, mode?: number): string | undefined {
    const parts = path.split('/')
    let first: string | undefined
    for (let depth = 2; depth <= parts.length; depth++) {
      const folder = parts.slice(0, depth).join('/')
      const inode = this.find(folder)
      if (inode && (inode.kind === 'folder' || depth < parts.length)) continue
      this.mkdir(folder, mode)
      first ??= folder
    }
    return first
  }

  symlink(target: string, path: string): void {
    this.#create(this.locate(path, false), 'link', 0o777, target)
  }

  link(from: string, to: string): void {
    const inode = this.stat(from, false)
    const place = this.locate(to, false)
    if (place.inode) throw new SystemError('EEXIST')
    if (inode.kind === 'folder') throw new SystemError('EPERM')
    this.#name('link', place, inode)
  }

  unlink(path: string): void {
    const place = this.locate(path, false)
    if (existing(place).kind === 'folder') throw new SystemError('EISDIR')
    this.#name('unlink', place, existing(place))
  }

  rmdir(path: string): void {
    const place = this.locate(path, false)
    const inode = existing(place)
    if (inode.kind !== 'folder') throw new SystemError('ENOTDIR')
    if (inode.entries.size > 0) throw new SystemError('ENOTEMPTY')
    this.#name('unlink', place, inode)
  }

  /** Removes a file, or a folder with all that is in it. */
  removeAll(path: string): void {
    if (this.stat(path, false).kind !== 'folder') return void this.unlink(path)
    for (const name of this.list(path)) this.removeAll(`${path}/${name}`)
    this.rmdir(path)
  }

  rename(from: string, to: string): void {
    const source = this.locate(from, false)
    const inode = existing(source)
    const target = this.locate(to, false)
    if (target.inode === inode) return
    if (target.path.startsWith(`${source.path}/`)) throw new SystemError('EINVAL')
    if (target.inode && inode.kind === 'folder') this.rmdir(to)
    else if (target.inode) this.unlink(to)
    this.#name('link', target, inode)
    this.#name('unlink', source, inode)
  }

  #create(place: Location, kind: Inode['kind'], mode: number, target?: string): Inode {
    if (place.inode) throw new SystemError('EEXIST')
    const ino = ++this.#lastIno
    this.#change({ op: 'create', ino, kind, mode, target })
    this.#change({ op: 'link', ino, folder: place.folder.ino, name: place.name })
    return place.folder.entries.get(place.name) as Inode
  }

  #name(op: 'link' | 'unlink', { folder, name }: Location, { ino }: Inode): void {
    this.#change({ op, ino, folder: folder.ino, name })
  }

  #change(change: Change, inode?: Inode): void {
    // Finer than Date.now(), so that two quick edits have different times.
    const time = clock.timeOrigin + clock.now()
    this.inodes.apply(change, time, inode)
    this.onChange?.(change, time)
  }
}

function existing({ inode }: Location): Inode {
  if (!inode) throw new SystemError('ENOENT')
  return inode
}
