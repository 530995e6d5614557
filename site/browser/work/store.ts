// A reader's work in the browser: the workspace folder, with one local storage item for each file.
import { backupFolder } from '../../../scripts/core/files/backups.ts'
import { type Changes, type Disk, notes, type Texts } from '../../../scripts/core/files/disk.ts'

const format = 1
const formatItem = '.format'

const untilLeaving =
  'so your latest changes last only until you leave this page. Download your work to keep them.'

export class Store implements Disk {
  /** Called after a change here or in another tab. */
  onChange = (): void => {}
  readonly #prefix: string
  readonly #isTemporary: boolean
  /** What could not be stored. It is used all the same, for as long as the page is open. */
  readonly #unstored: Changes = new Map()

  /** Sites under one origin share their storage, so `base` keeps them apart. Without it, nothing is stored. */
  constructor(base?: string) {
    this.#prefix = `cookbook:${base}:`
    this.#isTemporary = base === undefined
    if (this.#isTemporary) return
    addEventListener('storage', ({ key }) => {
      if (key !== null && !key.startsWith(this.#prefix)) return
      this.#yieldTo(key?.slice(this.#prefix.length) ?? '')
      this.onChange()
    })
    addEventListener('beforeunload', (event) => this.#unstored.size > 0 && event.preventDefault())
  }

  /** Why work is not being kept, if it is not. */
  get warning(): string | undefined {
    const storage = this.#open()
    if (this.#isTemporary) return 'This version is lost when you leave, unless you keep it.'
    if (typeof storage === 'string') return storage
    return this.#unstored.size > 0 ? `This browser's storage is full, ${untilLeaving}` : undefined
  }

  get(path: string): string | undefined {
    if (this.#unstored.has(path)) return this.#unstored.get(path) ?? undefined
    const storage = this.#open()
    return typeof storage === 'string'
      ? undefined
      : (storage.getItem(this.#prefix + path) ?? undefined)
  }

  list(folder = ''): Texts {
    const storage = this.#open()
    const keys = typeof storage === 'string' ? [] : Object.keys(storage)
    const stored = keys
      .filter((key) => key.startsWith(this.#prefix))
      .map((key) => key.slice(this.#prefix.length))
    const files = new Map<string, string>()
    for (const path of [...stored, ...this.#unstored.keys()].sort()) {
      const text = path.startsWith(folder) && path !== formatItem ? this.get(path) : undefined
      if (text !== undefined) files.set(path.slice(folder.length), text)
    }
    return files
  }

  foldersIn(folder: string): string[] {
    const names = [...this.list(folder).keys()].map((path) => /^([^/]+)\//.exec(path)?.[1])
    return [...new Set(names)].filter((name) => name !== undefined)
  }

  /** Storage is small, so only what the reader has changed is kept. */
  move(from: string, to: string, originals: Texts): boolean {
    const own = this.list(from)
    const changes: Changes = new Map()
    for (const [path, text] of own) {
      changes.set(from + path, null)
      if (text !== originals.get(path) && path !== notes.passed) changes.set(to + path, text)
    }
    this.write(changes)
    return changes.size > own.size
  }

  /** Stores all of the changes or none of them. */
  write(changes: Changes): void {
    for (const [path, text] of changes) this.#unstored.set(path, text)
    const storage = this.#open()
    if (typeof storage !== 'string') {
      const all = new Map(this.#unstored).set(formatItem, String(format))
      const before: Changes = new Map(
        [...all.keys()].map((path) => [path, storage.getItem(this.#prefix + path)]),
      )
      try {
        this.#put(storage, all)
        this.#unstored.clear()
      } catch {
        this.#put(storage, before)
      }
    }
    this.onChange()
  }

  #put(storage: Storage, changes: Changes): void {
    // What shrinks goes first, to make room for the rest.
    const growth = ([path, text]: [string, string | null]): number =>
      (text?.length ?? -1) - (storage.getItem(this.#prefix + path)?.length ?? -1)
    for (const [path, text] of [...changes].sort((a, b) => growth(a) - growth(b))) {
      if (text === null) storage.removeItem(this.#prefix + path)
      else storage.setItem(this.#prefix + path, text)
    }
  }

  /** Another tab has stored a file that this one could not. Neither version may be lost. */
  #yieldTo(path: string): void {
    const own = this.#unstored.get(path)
    this.#unstored.delete(path)
    if (own) this.#unstored.set(`${backupFolder('unstored')}${path}`, own)
  }

  /** The storage, or why it cannot be used. */
  #open(): Storage | string {
    if (this.#isTemporary) return ''
    try {
      const stored = localStorage.getItem(this.#prefix + formatItem) ?? String(format)
      if (stored === String(format)) return localStorage
      return `Your stored work has format ${stored}, from a newer version of this site. It was left as it is, ${untilLeaving}`
    } catch {
      return `This browser blocks the site's storage, ${untilLeaving}`
    }
  }
}
