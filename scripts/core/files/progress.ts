// Hints and passes. A workspace and a browser keep them in the same `progress.json`.
import { CookbookError, messageOf } from '../text/errors.ts'

export const progressFile = 'progress.json'
const formatVersion = 1

export interface Entry {
  hints: number
  passedAt?: string
}

/** Fields that a later release adds are kept, so they survive a write by this one. */
export interface Progress {
  version: typeof formatVersion
  track?: string
  exercises: Record<string, Entry>
}

/** `name` is what an error calls the file. Checked by hand, since zod is too large for a page. */
export function parseProgress(text: string | undefined, name: string = progressFile): Progress {
  if (text === undefined) return { version: formatVersion, exercises: {} }
  const damaged = (cause: string): Error =>
    new CookbookError(
      `${name} is damaged (${cause}). It was left as it is: mend it, or rename it to start afresh.`,
    )
  let value: Partial<Progress> | null
  try {
    value = JSON.parse(text)
  } catch (error) {
    throw damaged(messageOf(error))
  }
  if (typeof value?.version === 'number' && value.version > formatVersion) {
    throw new CookbookError(
      `${name} has format ${value.version}, from a newer cookbook. It was left as it is: upgrade to use it.`,
    )
  }
  if (value?.version !== formatVersion) throw damaged(`version must be the number ${formatVersion}`)
  if (typeof (value.track ?? '') !== 'string') throw damaged('track must be text')
  if (!isRecord(value.exercises)) throw damaged('exercises must be an object')
  for (const [exercise, entry] of Object.entries(value.exercises)) {
    if (!isEntry(entry))
      throw damaged(`${exercise} needs a number for hints, and text for passedAt`)
    entry.hints ??= 0
  }
  return value as Progress
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function isEntry(entry: Entry): boolean {
  if (!isRecord(entry)) return false
  const { hints = 0, passedAt = '' } = entry
  return Number.isInteger(hints) && hints >= 0 && typeof passedAt === 'string'
}

export function formatProgress(progress: Progress): string {
  return `${JSON.stringify(progress, null, 2)}\n`
}

/** An exercise's entry, which is added if it has none. */
export function entryOf({ exercises }: Progress, name: string): Entry {
  exercises[name] ??= { hints: 0 }
  return exercises[name]
}

export function passedNames({ exercises }: Progress): string[] {
  return Object.keys(exercises).filter((name) => exercises[name]?.passedAt)
}

/** Whatever either has reached stays reached. */
export function mergeProgress(own: Progress, other: Progress): Progress {
  const exercises = { ...other.exercises, ...own.exercises }
  for (const [name, entry] of Object.entries(other.exercises)) {
    const hints = Math.max(entry.hints, own.exercises[name]?.hints ?? 0)
    exercises[name] = { ...entry, ...own.exercises[name], hints }
  }
  return { ...other, ...own, exercises }
}
