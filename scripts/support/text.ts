import { readFileSync } from 'node:fs'
import { asText } from '../core/text/encodings.ts'
import { CookbookError } from '../core/text/errors.ts'
import { isCheckout, shown } from './paths.ts'

/** A text file as any editor saves it, with LF line ends and no byte-order mark. */
export function readText(path: string): string {
  return decodeText(readFileSync(path), path)
}

export function decodeText(content: string | Buffer, path: string): string {
  const text = asText(Buffer.from(content))
  if (text !== undefined) return text
  throw new CookbookError(`${shown(path)} is not valid UTF-8. Save it again as UTF-8.`)
}

/** A command of this tool, as the user would type it here. */
export function commandLine(name: string, args = ''): string {
  if (!isCheckout) return `cookbook ${name} ${args}`.trim()
  return `npm run ${name}${args && ` -- ${args}`}`
}
