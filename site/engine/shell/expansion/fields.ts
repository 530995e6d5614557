// How the pieces of an expanded word are cut into fields.
import type { Bytes } from '../../system/bytes.ts'
import { limit } from '../limits.ts'
import type { Shell } from '../state/shell.ts'
import type { Piece } from './pieces.ts'

export const ifsOf = (shell: Shell): Bytes => shell.variables.get('IFS') ?? ' \t\n'

/** The bytes of IFS, and the white ones among them, for use in a regular expression's brackets. */
export function separators(ifs: Bytes): { all: string; white: string } {
  return { all: ifs.replace(/[-\\\]^]/g, '\\$&'), white: ifs.replace(/[^ \t-\r]/g, '') }
}

export function joined(pieces: Piece[]): Bytes {
  return pieces.map((piece) => piece.text).join('')
}

/** With a backslash before each quoted byte that could mean something. */
export function asPattern(pieces: Piece[], special = /[^\w]/g): Bytes {
  const texts = pieces.map(({ text, kind }) =>
    kind === 'quoted' ? text.replace(special, '\\$&') : text,
  )
  return texts.join('')
}

export function split(pieces: Piece[], ifs: Bytes): Piece[][] {
  const { all, white } = separators(ifs)
  const fields: Piece[][] = []
  let field: Piece[] = []
  /** White space has just ended a field, and takes one other separator with it. */
  let afterWhite = false
  const finish = (): void => {
    limit('items', fields.push(field))
    field = []
  }
  for (const piece of pieces) {
    if (piece.kind === 'typed' || piece.kind === 'quoted') field.push(piece)
    if (piece.kind === 'between' && field[0]) finish()
    if (piece.kind !== 'expanded') continue
    const runs = piece.text.matchAll(new RegExp(`([^${all}]+)|([${white}]+)|.`, 'gs'))
    for (const [, text, space] of runs) {
      if (text) field.push({ text, kind: 'expanded' })
      else if (field[0] || !(space || afterWhite)) {
        finish()
        afterWhite = Boolean(space)
      } else if (!space) afterWhite = false
    }
  }
  if (field[0]) finish()
  return fields
}
