// The expansions of a word, in bash's order.
import type { HereDoc, Word, WordPart } from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import { refuse } from '../jumps.ts'
import { limit } from '../limits.ts'
import type { Shell } from '../state/shell.ts'
import { parseCommand } from '../syntax/parse-command.ts'
import { expandBraces } from './braces.ts'
import { asPattern, ifsOf, joined, split } from './fields.ts'
import { glob } from './glob.ts'
import { compile, hasWildcards, type Pattern } from './pattern.ts'
import type { Context, Piece } from './pieces.ts'

export type Expandable = Pick<Word, 'text' | 'parts'>

/** The arguments that some words come to. */
export async function expandWords(shell: Shell, words: readonly Word[]): Promise<Bytes[]> {
  const results: Bytes[] = []
  let bytes = 0
  const add = (text: Bytes): void => {
    bytes += text.length
    limit('text', bytes)
    limit('items', results.push(text))
  }
  for (const word of words) {
    for (const variant of (!shell.isSh && expandBraces(word)) || [word]) {
      await shell.task.breathe()
      const source = typeof variant === 'string' ? parseWord(variant) : variant
      const assignment = variant === word && /^[a-z_]\w*=/i.test(word.text)
      const pieces = await expandPieces(shell, source, { fields: true, assignment })
      for (const field of split(pieces, ifsOf(shell))) {
        const wild = field.some(({ kind, text }) => kind !== 'quoted' && /[*?[]/.test(text))
        const pattern = wild && !shell.options.has('f') && asPattern(field)
        const paths = pattern && hasWildcards(pattern) ? await glob(shell.task, pattern) : []
        for (const text of paths[0] ? paths : [joined(field)]) add(text)
      }
    }
  }
  return results
}

/** One string, with no splitting and no globs. */
export async function expandWord(
  shell: Shell,
  word: Expandable,
  context?: Context,
): Promise<Bytes> {
  return joined(await expandPieces(shell, word, context))
}

export async function expandPattern(shell: Shell, word: Expandable): Promise<Pattern> {
  return compile(asPattern(await expandPieces(shell, word)))
}

/** Expands text as the body of a here-document. */
export async function expandText(shell: Shell, text: Bytes): Promise<Bytes> {
  if (!/[$`\\]/.test(text)) return text
  // No value holds a NUL, so it can end the document, and keep a last backslash from its newline.
  const { body } = parseCommand(`<<\0\n${text}\0\0\n\0`).redirects[0] as HereDoc
  const parts = body.parts ?? [{ type: 'Literal', text: body.text } as WordPart]
  return joined(
    await expandParts(shell, parts, { quoted: true, document: true }, /\\([$`\\\n])/g),
  ).slice(0, -3)
}

/** An arithmetic expression, ready to evaluate. */
export async function expandExpression(shell: Shell, text: Bytes): Promise<Bytes> {
  return (await expandText(shell, text)).replaceAll('"', '')
}

/** Reads the source of one word. */
export function parseWord(text: Bytes): Expandable {
  if (!/['"$`<>]/.test(text)) return { text }
  return parseCommand(`: ${text.replace(/^#/, '\\#')}`).args[0] as Word
}

export function expandPieces(
  shell: Shell,
  word: Expandable,
  context: Context = {},
): Promise<Piece[]> {
  const parts = word.parts ?? [{ type: 'Literal', text: word.text } as WordPart]
  // Between quotes, a whole word is only ever met inside `${ }`.
  return expandParts(shell, parts, context, /\\([$`\\\n"}])/g)
}

/** `escapes` finds the backslashes that count in quoted text. */
export async function expandParts(
  shell: Shell,
  parts: readonly WordPart[],
  context: Context,
  escapes: RegExp,
): Promise<Piece[]> {
  const { expandPart } = shell.interpreter
  const pieces: Piece[] = []
  const besideList = context.quoted && parts.some(({ text }) => /^\$\{?(\w+\[)?@/.test(text))
  let bytes = 0
  for (const [index, part] of parts.entries()) {
    let more: Piece[]
    if (part.type !== 'Literal') more = await expandPart(shell, part, { ...context, besideList })
    else if (context.quoted) {
      const text = part.text.replace(escapes, (_, byte) => (byte === '\n' ? '' : byte))
      more = [{ text, kind: 'quoted' }]
    } else more = literal(shell, part.text, context, index === 0, index === parts.length - 1)
    for (const piece of more) {
      bytes += piece.text.length
      limit('text', bytes)
      pieces.push(piece)
    }
  }
  return pieces
}

/** Unquoted text, with its backslashes and tildes. */
export function literal(
  shell: Shell,
  text: Bytes,
  context: Context,
  first: boolean,
  last: boolean,
): Piece[] {
  if (!/[\\~]/.test(text)) return text ? [{ text, kind: 'typed' }] : []
  const starts = [
    first && '^',
    context.assignment && ':',
    context.assignment && context.fields && first && '^\\w+=',
  ]
  const tilde = `(?<=${starts.filter(Boolean).join('|') || '[]'})~[\\w+-]*(?=[/:]${last ? '|$' : ''})`
  return text.split(new RegExp(`(\\\\.|${tilde})`, 's')).flatMap((run, index): Piece[] => {
    if (!run || run === '\\\n') return []
    if (index % 2 === 0) return [{ text: run, kind: 'typed' }]
    if (run[0] === '\\') return [{ text: run.slice(1), kind: 'quoted' }]
    const name = { '~': 'HOME', '~+': 'PWD', '~-': 'OLDPWD' }[run] ?? refuse(`The folder ${run}`)
    const folder = shell.variables.get(name) ?? (run === '~' ? refuse('~ without HOME') : run)
    return [{ text: folder, kind: 'quoted' }]
  })
}
