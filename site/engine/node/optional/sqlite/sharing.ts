// What the connections to one database file have in common: locks, and the write-ahead log's index.
//
// Within a process these work as on Linux. Between processes there can be no locks, since each has a
// copy of the disk and hears of the others' changes later. Taking turns works. Anything else is
// noticed and refused.
import type { Change, Inode } from '../../../system/inodes.ts'
import { services } from '../support.ts'
import { allocate, call, heap } from './library.ts'

export const levels = { none: 0, shared: 1, reserved: 2, pending: 3, exclusive: 4 }

/** One connection's locks. Those on the log's index are bit sets, with a bit for each slot. */
export interface Locks {
  level: number
  usesIndex: boolean
  sharedSlots: number
  exclusiveSlots: number
}

const overlap = 'Using one SQLite database from two processes at the same time'
/**
 * The log's index starts with two copies of a 48-byte header. Zeroing them makes SQLite rebuild the
 * index.
 */
const indexHeaderBytes = 96

const byInode = new Map<number, SharedFile>()

export class SharedFile {
  readonly connections = new Set<Locks>()
  readonly #path: string
  readonly #inode: Inode
  readonly #regions: number[] = []
  /** Another process has changed the database since this one last looked. */
  #isStale = false
  #hasUnannouncedWrites = false
  #hasWritten = false

  /**
   * The entry outlives the last connection, since news of another process's write may still arrive.
   */
  static of(path: string, inode: Inode): SharedFile {
    const file = byInode.get(inode.ino) ?? new SharedFile(path, inode)
    byInode.set(inode.ino, file)
    return file
  }

  private constructor(path: string, inode: Inode) {
    this.#path = path
    this.#inode = inode
    services.diskWatchers.add((change) => this.#hear(change))
  }

  #hear(change: Change): void {
    const { disk } = services.launch
    const logs = [`${this.#path}-wal`, `${this.#path}-journal`].map((path) => disk.find(path))
    const isNamed = (ending: string): boolean =>
      change.op === 'link' &&
      `${this.#path}${ending}`.endsWith(`/${change.name}`) &&
      change.folder === this.#folder()
    const isPart = [this.#inode, ...logs].some((inode) => inode?.ino === change.ino)
    if ((isPart && change.op !== 'set') || isNamed('-wal')) this.#isStale = true

    const wasMadeTwice = isNamed('') && disk.find(this.#path) === this.#inode
    const count = change.ino === this.#inode.ino ? announcedCount(change) : undefined
    const hasCrossed = count !== undefined && count <= this.#inode.atimeMs
    if (this.#hasWritten && (wasMadeTwice || hasCrossed))
      services.loop.queue(() => services.refuse(overlap))
  }

  #folder(): number | undefined {
    return services.launch.disk.find(this.#path.replace(/[^/]*$/, ''))?.ino
  }

  /** Comes before any use of the database's files. */
  catchUp(): void {
    if (!this.#isStale) return
    const isInTransaction = (locks: Locks): boolean =>
      locks.usesIndex ? (locks.sharedSlots | locks.exclusiveSlots) !== 0 : locks.level > levels.none
    if ([...this.connections].some(isInTransaction)) services.refuse(overlap)
    const [index] = this.#regions
    if (index) heap().fill(0, index, index + indexHeaderBytes)
    this.#isStale = false
  }

  noteWrite(): void {
    this.#hasUnannouncedWrites = this.#hasWritten = true
  }

  /**
   * Each finished write adds one to the file's access time. Two processes that write without having
   * heard of each other arrive at the same number, and that is how both find out.
   */
  announce(): void {
    if (!this.#hasUnannouncedWrites) return
    this.#hasUnannouncedWrites = false
    services.launch.disk.set(this.#inode, { atimeMs: this.#inode.atimeMs + 1 })
  }

  #others(own: Locks): Locks[] {
    return [...this.connections].filter((locks) => locks !== own)
  }

  lock(own: Locks, level: number): boolean {
    this.catchUp()
    if (own.level >= level) return true
    const highest = Math.max(levels.none, ...this.#others(own).map((locks) => locks.level))
    if (highest >= (level === levels.shared ? levels.pending : levels.reserved)) return false
    // A writer that waits for readers keeps new ones out.
    own.level = level === levels.exclusive && highest > levels.none ? levels.pending : level
    return own.level === level
  }

  lockSlots(own: Locks, slots: number, isExclusive: boolean): boolean {
    this.catchUp()
    const taken = (locks: Locks): number =>
      locks.exclusiveSlots | (isExclusive ? locks.sharedSlots : 0)
    if (this.#others(own).some((locks) => taken(locks) & slots)) return false
    own[isExclusive ? 'exclusiveSlots' : 'sharedSlots'] |= slots
    return true
  }

  /** The address of a part of the index, or 0. */
  region(own: Locks, number: number, bytes: number, mayExtend: boolean): number {
    own.usesIndex = true
    while (mayExtend && this.#regions.length <= number)
      this.#regions.push(allocate(new Uint8Array(bytes)))
    return this.#regions[number] ?? 0
  }

  leaveIndex(own: Locks): void {
    Object.assign(own, { usesIndex: false, sharedSlots: 0, exclusiveSlots: 0 })
    if (this.#others(own).some((locks) => locks.usesIndex)) return
    for (const region of this.#regions.splice(0)) call('free', region)
  }
}

/**
 * The write count in a change of the access time alone. `touch` and the like set the modification
 * time too.
 */
function announcedCount(change: Change): number | undefined {
  return change.op === 'set' && change.fields.mtimeMs === undefined
    ? change.fields.atimeMs
    : undefined
}
