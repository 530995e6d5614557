import type { Bytes } from '../../../system/bytes.ts'
import { accessor, type Cell, type Value } from './values.ts'

const entryBytes = 48

interface Entry extends Cell {
  key: Bytes
  /**
   * When the entry last moved to the front of its bucket. mawk has one index by text and one by
   * number.
   */
  textTime: number
  numberTime?: number
}

/**
 * An awk array. `for (key in array)` shows the order of mawk's hash table, so this keeps what decides
 * that order: 64 buckets that double at 12 entries each, with the latest used at the front.
 */
export class Table {
  /** Roughly how much it holds. */
  bytes = 0
  readonly #entries = new Map<Bytes, Entry>()
  #buckets = 64
  /** Until a key is given as text, mawk has only the index by number. */
  #indexedByText = false
  #clock = 0

  get size(): number {
    return this.#entries.size
  }

  has(key: Bytes | number): boolean {
    return this.#find(key, false) !== undefined
  }

  /** Adds the key if it is new. */
  cell(key: Bytes | number): Cell {
    const entry = this.#find(key, true) as Entry
    return accessor(
      () => entry.value,
      (value) => {
        this.bytes += bytesIn(value) - bytesIn(entry.value)
        entry.value = value
      },
    )
  }

  #find(key: Bytes | number, create: boolean): Entry | undefined {
    if (this.size === 0 && !create) return undefined
    const byNumber = typeof key === 'number'
    if (!byNumber) this.#indexByText()
    let entry = this.#entries.get(String(key))
    if (!entry) {
      if (!create) return undefined
      entry = { key: String(key), value: undefined, textTime: 0 }
      this.#entries.set(entry.key, entry)
      this.bytes += entry.key.length + entryBytes
      if (this.size > this.#buckets * 12) this.#buckets *= 2
    }
    if (!byNumber || entry.numberTime === undefined) entry.textTime = ++this.#clock
    if (byNumber) entry.numberTime = ++this.#clock
    return entry
  }

  delete(key: Bytes | number): void {
    const entry = this.#find(key, false)
    if (!entry) return
    this.#entries.delete(entry.key)
    this.bytes -= entry.key.length + entryBytes + bytesIn(entry.value)
    if (this.size === 0) this.clear()
  }

  clear(): void {
    this.#entries.clear()
    this.bytes = 0
    this.#buckets = 64
    this.#indexedByText = false
  }

  keys(): Bytes[] {
    if (this.size > 0) this.#indexByText()
    return this.#ordered(hash, 'textTime').map(({ key }) => key)
  }

  #indexByText(): void {
    if (this.#indexedByText) return
    this.#indexedByText = true
    for (const entry of this.#ordered(Number, 'numberTime')) entry.textTime = ++this.#clock
  }

  #ordered(hashOf: (key: Bytes) => number, time: 'textTime' | 'numberTime'): Entry[] {
    const bucket = ({ key }: Entry): number => hashOf(key) & (this.#buckets - 1)
    return [...this.#entries.values()].sort(
      (a, b) => bucket(a) - bucket(b) || (b[time] ?? 0) - (a[time] ?? 0),
    )
  }
}

/** FNV-1a. */
function hash(key: Bytes): number {
  return [...key].reduce(
    (sum, byte) => Math.imul(sum ^ byte.charCodeAt(0), 16_777_619),
    2_166_136_261,
  )
}

function bytesIn(value: Value): number {
  return typeof value === 'number'
    ? 0
    : ((typeof value === 'object' ? value.input : value)?.length ?? 0)
}
