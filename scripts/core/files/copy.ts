import { lineDiff } from '../blocks/line-diff.ts'
import type { DiffLine } from '../blocks/types.ts'
import { messageOf } from '../text/errors.ts'
import { backupFolder, backupsOf, timeOf } from './backups.ts'
import {
  type Changes,
  type Disk,
  isBorrowed,
  isNote,
  maxFileBytes,
  maxFiles,
  notes,
  type Texts,
} from './disk.ts'
import { requireGoodName } from './file-names.ts'
import { isSource } from './source.ts'

export interface FileState {
  path: string
  text: string
  /** Against the original. Empty when the file is not edited. */
  diff: DiffLine[]
  isAdded: boolean
}

export interface Backup {
  folder: string
  time: string
  /** From the files as they are now, to the backup's. */
  differences: { path: string; diff: DiffLine[] }[]
  /** Why it cannot be read. */
  trouble?: string
}

/** A reader's copy of a recipe, an exercise or the playground. Whatever it replaces, it backs up. */
export class Copy {
  readonly #disk: Disk
  readonly #path: string
  /** The files that can be edited, before any edit. */
  readonly #originals: Texts

  constructor(disk: Disk, path: string, shipped: Texts) {
    this.#disk = disk
    this.#path = path
    this.#originals = new Map([...shipped].filter(([name]) => isSource(name) && !isBorrowed(name)))
  }

  /** The reader's files, and the originals of any that the copy lacks and has not deleted. */
  files(): Texts {
    const own = this.#own()
    const deleted = own.get(notes.deleted)?.split('\n') ?? []
    const kept = [...this.#originals].filter(([path]) => !deleted.includes(path))
    return new Map([...kept, ...[...own].filter(([path]) => !isNote(path))])
  }

  describe(): { files: FileState[]; deleted: string[]; passedCode?: string } {
    const files = this.files()
    return {
      files: [...files].map(([path, text]) => this.#compare(path, text)),
      deleted: [...this.#originals.keys()].filter((path) => !files.has(path)),
      passedCode: this.#own().get(notes.passed),
    }
  }

  /** False, with nothing written, if the file is no longer `base`, unless told to overwrite it. */
  save(path: string, text: string, base: string, overwrite = false): boolean {
    const before = this.files().get(path)
    const isSafe = before === base || before === text
    if (!isSafe && !overwrite) return false
    this.#change(new Map([[path, text]]), isSafe ? [] : [path])
    return true
  }

  add(path: string): void {
    requireGoodName(path, this.files().keys())
    this.#change(new Map([[path, '']]))
  }

  rename(path: string, to: string): void {
    requireGoodName(to, this.files().keys())
    this.#change(
      new Map([
        [to, this.#read(path)],
        [path, null],
      ]),
    )
  }

  remove(path: string): void {
    this.#read(path)
    this.#change(new Map([[path, null]]), [path])
  }

  /** Goes back to the originals. Returns where the reader's own files went, if there were any. */
  reset(): string | undefined {
    const backup = backupFolder(this.#path)
    return this.#disk.move(`${this.#path}/`, backup, this.#originals) ? backup : undefined
  }

  /** Makes the copy the originals with these changes. Returns as `reset` does. */
  replace(files: Texts): string | undefined {
    const changes = changesFrom(files)
    this.#check(changes, this.#originals)
    const backup = this.reset()
    this.#change(changes)
    return backup
  }

  /** Each with how it differs from the files as they are now. */
  backups(): Backup[] {
    const now = this.files()
    return backupsOf(this.#disk, this.#path).map((folder) => {
      const backup = { folder, time: timeOf(folder), differences: [] }
      try {
        const differences = [...changesFrom(this.#disk.list(folder))]
          .filter(([path, text]) => (text ?? undefined) !== now.get(path))
          .map(([path, text]) => ({ path, diff: lineDiff(now.get(path) ?? '', text ?? '') }))
        return { ...backup, differences }
      } catch (error) {
        // Reset is the way out of a copy that cannot be read, which is then a backup.
        return { ...backup, trouble: messageOf(error) }
      }
    })
  }

  restore(folder: string): void {
    if (!backupsOf(this.#disk, this.#path).includes(folder))
      throw new Error('That backup has gone.')
    const changes = changesFrom(this.#disk.list(folder))
    this.#change(changes, [...changes.keys()])
  }

  notePass(code: string): void {
    this.#disk.write(new Map([[`${this.#path}/${notes.passed}`, code]]))
  }

  /** The files in `atRisk` go to the backups first, if the change would lose anything of theirs. */
  #change(changes: Changes, atRisk: string[] = []): void {
    const before = this.files()
    const after = this.#check(changes, before)
    const [own, backup] = [this.#own(), backupFolder(this.#path)]
    const writes: Changes = new Map()
    for (const path of atRisk) {
      const text = before.get(path)
      if (text !== undefined && text !== after.get(path)) writes.set(backup + path, text)
    }
    // The first change copies every file, so that the copy still runs when the originals change.
    const wanted = new Map(after)
    const deleted = [...this.#originals.keys()].filter((path) => !after.has(path))
    if (deleted.length > 0) wanted.set(notes.deleted, deleted.join('\n'))
    for (const path of new Set([...wanted.keys(), ...own.keys()])) {
      if (path === notes.passed || wanted.get(path) === own.get(path)) continue
      writes.set(`${this.#path}/${path}`, wanted.get(path) ?? null)
    }
    this.#disk.write(writes)
  }

  /** Returns the files as they would be, or throws if they would break a limit. */
  #check(changes: Changes, before: Texts): Texts {
    const after = new Map(before)
    for (const [path, text] of changes) {
      if (text === null) {
        after.delete(path)
        continue
      }
      if (!after.has(path)) requireGoodName(path, after.keys())
      if (new Blob([text]).size > maxFileBytes) {
        throw new Error(`${path} was not saved: it is over the limit of 1 MiB.`)
      }
      after.set(path, text)
    }
    if (after.size > maxFiles) throw new Error(`A project can have ${maxFiles} files at most.`)
    return after
  }

  #compare(path: string, text: string): FileState {
    const original = this.#originals.get(path)
    const diff = text === original ? [] : lineDiff(original ?? '', text)
    return { path, text, diff, isAdded: original === undefined }
  }

  #read(path: string): string {
    const text = this.files().get(path)
    if (text === undefined) throw new Error(`There is no file ${path}.`)
    return text
  }

  #own(): Texts {
    return this.#disk.list(`${this.#path}/`)
  }
}

/** What a stored or shared set of files asks for: its deletions, and then its texts. */
function changesFrom(files: Texts): Changes {
  const deleted = files.get(notes.deleted)?.split('\n') ?? []
  const texts = [...files].filter(([path]) => !isNote(path))
  return new Map<string, string | null>([...deleted.map((path) => [path, null] as const), ...texts])
}
