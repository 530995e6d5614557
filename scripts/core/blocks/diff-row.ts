import { visible } from '../text/visible.ts'
import type { DiffLine } from './types.ts'

/** One row of a diff, with nothing left invisible in a line that differs. */
export function diffRow({ kind, text, unterminated }: DiffLine): string {
  if (kind === 'same') return `  ${visible(text)}`
  const marked = visible(text).replace(/(?<! ) +$/, (spaces) => '·'.repeat(spaces.length))
  const note = unterminated ? '  (no newline at the end)' : ''
  return `${kind === 'missing' ? '-' : '+'} ${marked || '(empty line)'}${note}`
}
