import { stripVTControlCharacters, styleText } from 'node:util'
import { diffRow } from '../core/blocks/diff-row.ts'
import type { DiffLine, Problem } from '../core/blocks/types.ts'
import { visible } from '../core/text/visible.ts'
import { shown } from '../support/paths.ts'

// What was expected is green, and what came instead is red.
const colours = { same: 'dim', missing: 'green', extra: 'red' } as const
const mostRows = 60

export function formatProblem(file: string, problem: Problem): string {
  const place = styleText('bold', `${shown(file)}:${problem.line}:`)
  return `${place} ${problem.message}${formatEvidence(problem, '- page  + real')}`
}

/** A workflow command that makes GitHub show the problem at its line. */
export function formatAnnotation(file: string, problem: Problem): string {
  const path = shown(file).replace(/[%\r\n:,]/g, encodeURIComponent)
  const text = stripVTControlCharacters(problem.message + formatEvidence(problem, '- page  + real'))
  return `::error file=${path},line=${problem.line}::${text.replace(/[%\r\n]/g, encodeURIComponent)}`
}

/** The command, the diff and the server's log, each on indented lines of its own. */
export function formatEvidence(
  { setUp, command, diff, serverLog }: Problem,
  legend: string,
): string {
  const rows: string[] = []
  if (setUp?.length) {
    const earlier = setUp.flatMap((text) => `$ ${text}`.split('\n'))
    rows.push(...['After these, which went well:', ...earlier].map((row) => styleText('dim', row)))
  }
  if (command) rows.push(...`$ ${command}`.split('\n'))
  if (diff?.length) rows.push(styleText('dim', legend), ...clipped(diff).map(colouredRow))
  if (serverLog) {
    const lines = visible(serverLog).trimEnd().split('\n').slice(-mostRows)
    rows.push(styleText('dim', 'Server log:'), ...lines.map((line) => `  ${clippedLine(line)}`))
  }
  return rows.map((row) => `\n    ${row}`).join('')
}

function colouredRow(line: DiffLine): string {
  return styleText(colours[line.kind], clippedLine(diffRow(line)))
}

function clipped(diff: DiffLine[]): DiffLine[] {
  if (diff.length <= mostRows) return diff
  const start = Math.max(0, diff.findIndex(({ kind }) => kind !== 'same') - 3)
  const rows = diff.slice(start, start + mostRows)
  return [...rows, { kind: 'same', text: `(${diff.length - rows.length} more lines)` }]
}

function clippedLine(text: string): string {
  return text.length > 1000 ? `${text.slice(0, 1000)}…` : text
}
