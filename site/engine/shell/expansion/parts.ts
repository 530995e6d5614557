// Expands one part of a word: something in quotes, or something that starts with `$`, `<(` or `>(`.
import type { WordPart } from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import { substituteCommand, substituteProcess } from '../execution/substitution.ts'
import { Failure, refuse } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'
import { ansiValue } from '../syntax/escapes.ts'
import { evaluate } from './arithmetic.ts'
import { expandParameter } from './parameters.ts'
import type { Context, Piece } from './pieces.ts'
import { expandExpression, expandParts, expandPieces, expandText, literal } from './words.ts'

export async function expandPart(shell: Shell, part: WordPart, context: Context): Promise<Piece[]> {
  const quoted = (text: Bytes): Piece[] => [{ text, kind: 'quoted' }]
  const result = (text: Bytes): Piece[] => [{ text, kind: context.quoted ? 'quoted' : 'expanded' }]
  if (/^(Ansi|Locale|Process)/.test(part.type)) shell.needsBash(part.text)
  switch (part.type) {
    case 'SingleQuoted':
      return quoted(context.quoted ? `'${await expandText(shell, part.value)}'` : part.value)
    case 'AnsiCQuoted':
      return quoted(ansiValue(part.text))
    case 'DoubleQuoted':
    case 'LocaleString': {
      const inside = { fields: context.fields, quoted: true }
      const pieces = await expandParts(shell, part.parts, inside, /\\([$`\\\n"])/g)
      const none = pieces.some(({ kind }) => kind === 'none')
      const empty = pieces.every(({ text, kind }) => !text && kind !== 'between')
      if (!empty) return pieces
      return none ? [{ text: '', kind: 'none' }] : quoted('')
    }
    case 'SimpleExpansion':
      return expandParameter(shell, { text: part.text, parameter: part.text.slice(1) }, context)
    case 'ParameterExpansion':
      return expandParameter(shell, part, context)
    case 'CommandExpansion': {
      const { text, script } = part
      if (text[1] === '{' && text[0] === '$') throw new Failure(`${text}: bad substitution`)
      const source = text[0] === '`' ? (script?.source ?? text.slice(1, -1)) : text.slice(2, -1)
      return result(await substituteCommand(shell, source))
    }
    case 'ArithmeticExpansion': {
      const inside = part.text[1] === '[' ? part.text.slice(2, -1) : part.text.slice(3, -2)
      return result(String(evaluate(shell, await expandExpression(shell, inside))))
    }
    case 'ProcessSubstitution':
      return quoted(substituteProcess(shell, part.operator, part.text.slice(2, -1)))
    case 'ExtendedGlob':
      return refuse(`The extended pattern ${part.text}`)
    default: {
      // Braces and brackets, whose own first and last bytes are not among their parts.
      const inner = 'parts' in part && part.parts
      if (!inner) return literal(shell, part.text, {}, false, false)
      const [open, close] = [part.text.slice(0, 1), part.text.slice(-1)]
      const parts = [{ type: 'Literal', text: open }, ...inner, { type: 'Literal', text: close }]
      return expandPieces(shell, { text: part.text, parts: parts as WordPart[] }, context)
    }
  }
}
