import type { TypeMistake } from './checker.ts'

const mostShown = 5

/** What Check says about type errors, in a page and in a terminal: a heading, and a line for each. */
export function typeReport(mistakes: TypeMistake[]): string[] {
  const { length } = mistakes
  if (length === 0) return []
  const count = length === 1 ? '1 type error' : `${length} type errors`
  return [
    `TypeScript finds ${count}. Types do not count towards passing.`,
    ...mistakes.slice(0, mostShown).map(({ path, line, message }) => `${path}:${line}: ${message}`),
    ...(length > mostShown ? [`And ${length - mostShown} more.`] : []),
  ]
}
