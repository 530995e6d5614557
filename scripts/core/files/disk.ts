// Where a reader's work is kept: a real folder, or a browser's storage.
export const maxFileBytes: number = 1024 * 1024
export const maxFiles = 200

/** The new text of each file by its path, or null to remove it. */
export type Changes = Map<string, string | null>

/** Text by path. */
export type Texts = Map<string, string>

export interface Disk {
  /** The files below a folder, which ends in a slash, by their paths from it. */
  list(folder: string): Texts
  /** The names of the folders directly inside one. */
  foldersIn(folder: string): string[]
  write(changes: Changes): void
  /** Moves a folder, and says whether anything arrived. Files that are still as in `originals` may be dropped instead. */
  move(from: string, to: string, originals: Texts): boolean
}

/** Hidden files in a copy, which are about its code and no part of it. */
export const notes = {
  /** The originals that the reader has deleted, one path to a line. */
  deleted: '.deleted.txt',
  /** The fingerprint of the answer that last passed. */
  passed: '.passed.txt',
}

export function isNote(path: string): boolean {
  return Object.values(notes).includes(path)
}

/** Another recipe's file or the kit's, which a project may import and a reader cannot edit. */
export function isBorrowed(path: string): boolean {
  return /^(\.\.|cookbook)\//.test(path)
}

/** The playground has the probe here, and runs it although nothing imports it. */
export const toolsFolder = 'cookbook/tools/'
export const probeEntry: string = `${toolsFolder}probe/main.ts`

/** Where to start looking for the files that a project needs. */
export function rootsAmong(paths: Iterable<string>): string[] {
  return [...paths].filter((path) => !isBorrowed(path) || path === probeEntry)
}
