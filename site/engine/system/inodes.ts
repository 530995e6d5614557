// What a disk holds, and the changes that can be made to it. Every process has a copy of the disk,
// because workers share no memory here, and the copies are kept alike by passing changes around.
import { SystemError } from './errors.ts'

const capacityBytes: number = 128 * 2 ** 20

export interface Inode {
  ino: number
  kind: 'file' | 'folder' | 'link'
  /** The permission bits. They are kept, and not enforced. */
  mode: number
  links: number
  atimeMs: number
  mtimeMs: number
  ctimeMs: number
  birthtimeMs: number
  size: number
  /** A file's content is the first `size` bytes. */
  data: Uint8Array
  entries: Map<string, Inode>
  /** Where a symbolic link leads. */
  target: string
}

export type Change = { ino: number } & (
  | { op: 'create'; kind: Inode['kind']; mode: number; target?: string }
  | { op: 'link'; folder: number; name: string }
  | { op: 'unlink'; folder: number; name: string }
  // Without a position it appends.
  | { op: 'write'; position?: number; bytes: Uint8Array }
  | { op: 'truncate'; size: number }
  | { op: 'set'; fields: Partial<Pick<Inode, 'mode' | 'atimeMs' | 'mtimeMs'>> }
)

export class Inodes {
  readonly root: Inode
  readonly #all = new Map<number, Inode>()
  #used = 0

  constructor(root: Inode = blank(1, 'folder', 0o755, Date.now())) {
    this.root = root
    this.#index(root)
  }

  /** `inode` is the one that changes, for a caller that has it open and may outlive its name. */
  apply(change: Change, time: number, inode = this.#all.get(change.ino)): void {
    if (change.op === 'create') {
      const { ino, kind, mode, target = '' } = change
      this.#all.set(ino, { ...blank(ino, kind, mode, time), target, size: target.length })
      return
    }
    if (!inode) return
    inode.ctimeMs = time
    if (change.op === 'set') Object.assign(inode, change.fields)
    else if (change.op === 'link' || change.op === 'unlink') this.#name(change, inode, time)
    else if (change.op === 'truncate') this.#resize(inode, change.size, time)
    else {
      const { position = inode.size, bytes } = change
      this.#resize(inode, Math.max(inode.size, position + bytes.length), time)
      inode.data.set(bytes, position)
    }
  }

  #name(change: Change & { folder: number; name: string }, inode: Inode, time: number): void {
    const folder = this.#all.get(change.folder)
    if (!folder) return
    folder.mtimeMs = folder.ctimeMs = time
    if (change.op === 'link') {
      folder.entries.set(change.name, inode)
      inode.links++
    } else if (folder.entries.delete(change.name) && --inode.links === 0) {
      this.#all.delete(inode.ino)
      this.#used -= inode.size
    }
  }

  #resize(inode: Inode, size: number, time: number): void {
    if (size > inode.size && this.#used + size - inode.size > capacityBytes) {
      throw new SystemError('ENOSPC')
    }
    if (size > inode.data.length) {
      const larger = new Uint8Array(Math.max(size, Math.ceil(inode.data.length * 1.5)))
      larger.set(inode.data)
      inode.data = larger
    }
    inode.data.fill(0, size, inode.size)
    if (inode.links > 0) this.#used += size - inode.size
    Object.assign(inode, { size, mtimeMs: time })
  }

  #index(inode: Inode): void {
    this.#all.set(inode.ino, inode)
    this.#used += inode.size
    for (const entry of inode.entries.values()) this.#index(entry)
  }
}

function blank(ino: number, kind: Inode['kind'], mode: number, time: number): Inode {
  const times = { atimeMs: time, mtimeMs: time, ctimeMs: time, birthtimeMs: time }
  const empty = { size: 0, data: new Uint8Array(), entries: new Map(), target: '' }
  return { ino, kind, mode, links: 0, ...times, ...empty }
}
