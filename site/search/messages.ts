// Where each error message that a recipe lists is explained.
import { join } from 'node:path'
import { listFiles } from '../../scripts/catalogue/files.ts'
import type { Recipe } from '../../scripts/catalogue/recipes.ts'
import { CookbookError } from '../../scripts/core/text/errors.ts'
import { shown } from '../../scripts/support/paths.ts'
import { readText } from '../../scripts/support/text.ts'
import { readPage } from '../../scripts/transcript/parse.ts'
import { type Section, sectionsOf } from './sections.ts'

export interface Message {
  text: string
  /** Of the section that says most about it. Empty if none has it. */
  anchor: string
}

export function transcriptAnchor(index: number): string {
  return `example-${index + 1}`
}

export function messagesOf({ messages, pageFile, folder }: Recipe): Message[] {
  const outputs = readPage(pageFile).blocks.map(({ steps, log }) =>
    [...steps.flatMap(({ expected }) => expected.lines), ...(log?.lines ?? [])].join('\n'),
  )
  const sections = sectionsOf(pageFile)
  // A test has it in a string or a pattern, so perhaps with escapes.
  const tests = listFiles(folder)
    .filter((path) => /\.(test|spec)\.ts$/.test(path))
    .map((path) => readText(join(folder, path)).replaceAll('\\', ''))

  return messages.map((text) => {
    const isChecked =
      outputs.some((output) => output.includes(text)) ||
      tests.some((code) => code.includes(text.replaceAll('\\', '')))
    if (!isChecked) {
      throw new CookbookError(
        `${shown(pageFile)}: the message "${text}" is in neither the page's checked output nor a test beside it.`,
      )
    }
    const [best] = sections.toSorted((a, b) => attention(b, text) - attention(a, text))
    return { text, anchor: best?.anchor ?? '' }
  })
}

/** To name a message in the heading outweighs quoting it, which outweighs only printing it. */
function attention({ heading, paragraphs, listings }: Section, message: string): number {
  const isQuoted = paragraphs.some((prose) => prose.includes(message))
  const isPrinted = listings.some(({ text }) => text.includes(message))
  return 4 * Number(heading.includes(message)) + 2 * Number(isQuoted) + Number(isPrinted)
}
