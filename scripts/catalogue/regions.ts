import { CookbookError, messageOf, unknownName } from '../core/text/errors.ts'
import { shown } from '../support/paths.ts'
import { readText } from '../support/text.ts'

const marker = /^\s*\/\/ #(?:region (?<opens>\S+)|endregion\b.*)\s*$/

/** The code that a page shows: a whole file or one region of it, without the region comments. */
export function readExcerpt(file: string, region?: string): string {
  try {
    return excerpt(readText(file), region)
  } catch (error) {
    throw new CookbookError(`Cannot include ${shown(file)}: ${messageOf(error)}`)
  }
}

export function excerpt(source: string, region?: string): string {
  const lines = source.trimEnd().split('\n')
  const chosen = region === undefined ? lines : regionOf(lines, region)
  const code = chosen.filter((line) => !marker.test(line))
  const indent = Math.min(...code.filter((line) => line.trim()).map((line) => line.search(/\S/)))
  return code
    .map((line) => line.slice(indent))
    .join('\n')
    .replace(/^\n+|\n+$/g, '')
}

function regionOf(lines: string[], region: string): string[] {
  const opened = lines.map((line) => marker.exec(line)?.groups?.opens)
  const start = opened.indexOf(region)
  if (start === -1) {
    throw unknownName(
      'region',
      region,
      opened.filter((name) => name !== undefined),
    )
  }
  let depth = 0
  for (let index = start; index < lines.length; index++) {
    if (marker.test(lines[index] ?? '')) depth += opened[index] ? 1 : -1
    if (depth === 0) return lines.slice(start + 1, index)
  }
  throw new Error(`The region "${region}" has no // #endregion.`)
}
