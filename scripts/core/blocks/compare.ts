import { diffArrays } from 'diff'
import { lineMatcher, type SampleLedger } from './samples.ts'
import type { DiffLine, Expected } from './types.ts'

/** The documented lines against the real output. Lines that agree keep their documented text. */
export function compare(expected: Expected, output: string, ledger: SampleLedger): DiffLine[] {
  const real = output.split('\n')
  const unterminated = real.pop()
  const matchers = new Map(expected.lines.map((line) => [line, lineMatcher(line, expected.vary)]))
  const changes = diffArrays(expected.lines, real, {
    comparator: (line, realLine) => matchers.get(line)?.(realLine) !== undefined,
  })

  const diff: DiffLine[] = []
  let position = 0
  for (const { added, removed, value } of changes) {
    for (const text of value) {
      const line = added ? '' : (expected.lines[position++] ?? '')
      const agrees =
        !added &&
        !removed &&
        matchers
          .get(line)?.(text)
          ?.every(([sample, realValue]) => ledger.accept(sample, realValue))
      if (!added) diff.push({ kind: agrees ? 'same' : 'missing', text: line })
      if (!removed && !agrees) diff.push({ kind: 'extra', text })
    }
  }
  if (unterminated) diff.push({ kind: 'extra', text: unterminated, unterminated: true })
  return diff
}

export function differs(diff: DiffLine[]): boolean {
  return diff.some(({ kind }) => kind !== 'same')
}
