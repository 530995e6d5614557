import { closest } from 'fastest-levenshtein'

/** A failure whose message says all that the user needs, so it is shown without a stack trace. */
export class CookbookError extends Error {}

export function unknownName(kind: string, name: string, known: readonly string[]): CookbookError {
  const hint = known.length > 0 ? ` Did you mean "${closest(name.toLowerCase(), known)}"?` : ''
  return new CookbookError(`Unknown ${kind} "${name}".${hint}`)
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}
