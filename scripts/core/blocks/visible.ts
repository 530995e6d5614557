import type { DiffLine } from './types.ts'

/** Spells out control and zero-width characters, so that output cannot drive the terminal. */
export function visible(text: string): string {
  return text.replace(/(?![ \n])[\p{C}\p{Z}]/gu, (character) => {
    const named = { '\t': '\\t', '\r': '\\r' }[character]
    return named ?? `\\u{${character.codePointAt(0)?.toString(16)}}`
  })
}

/** One row of a diff, with nothing left invisible in a line that differs. */
export function diffRow({ kind, text, unterminated }: DiffLine): string {
  if (kind === 'same') return `  ${visible(text)}`
  const marked = visible(text).replace(/(?<! ) +$/, (spaces) => '·'.repeat(spaces.length))
  const note = unterminated ? '  (no newline at the end)' : ''
  return `${kind === 'missing' ? '-' : '+'} ${marked || '(empty line)'}${note}`
}
