import { structuredPatch } from 'diff'

export interface DiffLine {
  kind: 'same' | 'missing' | 'extra'
  text: string
  /** The real output stopped on this line without a newline. */
  unterminated?: boolean
}

/** The changed lines between two texts, each run with its line number and three lines around. */
export function lineDiff(before: string, after: string): DiffLine[] {
  // Two large, unrelated texts would otherwise take minutes.
  const patch = structuredPatch('', '', before, after, '', '', { context: 3, maxEditLength: 2000 })
  if (!patch) return [{ kind: 'same', text: 'Over 2,000 lines differ, which is too many to show.' }]
  return patch.hunks.flatMap(({ oldStart, lines }): DiffLine[] => [
    { kind: 'same', text: `@@ line ${oldStart}` },
    ...lines.map((line): DiffLine => {
      const kind = line[0] === '+' ? 'extra' : line[0] === '-' ? 'missing' : 'same'
      return { kind, text: line.slice(1) }
    }),
  ])
}
