/** Spells out control and zero-width characters, so that output cannot drive the terminal. */
export function visible(text: string): string {
  return text.replace(/(?![ \n])[\p{C}\p{Z}]/gu, (character) => {
    const named = { '\t': '\\t', '\r': '\\r' }[character]
    return named ?? `\\u{${character.codePointAt(0)?.toString(16)}}`
  })
}
