// Writes a CSV file for a spreadsheet. Its first line is
// BOM + csvRow(['id', 'item']), and each of the rest csvRow([7, 'Tea, green']).

export type Cell =
  string | number | bigint | boolean | object | null | undefined

/** The byte order mark. Without it, Excel does not read a file as UTF-8. */
export const BOM = '\uFEFF'

/** A number whose whole part fits the 15 digits that a spreadsheet keeps. */
const NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]\d+)?$/
/** Other digits, which it would change: a long id, or a code such as 007. */
const DIGITS = /^\d+([.e]\d+)?$/i
/** What makes a spreadsheet read a cell as a formula, in wide forms too. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n\0])/

/** Ends in CRLF, as RFC 4180 asks. */
export function csvRow(cells: readonly Cell[]): string {
  // Readers skip a blank line, so a lone empty cell needs its quotes.
  return `${cells.map(csvCell).join(',') || '""'}\r\n`
}

function csvCell(cell: Cell): string {
  const text = toText(cell)
  if (NUMBER.test(text)) return text
  const safe = FORMULA.test(text) || DIGITS.test(text) ? `'${text}` : text
  // Some spreadsheets split a line at semicolons or tabs.
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe
}

function toText(cell: Cell): string {
  if (cell === null || cell === undefined) return ''
  if (typeof cell !== 'object') return String(cell)
  if (cell instanceof Uint8Array)
    return `\\x${Buffer.from(cell).toString('hex')}`
  // A Date, or a library's decimal, knows its own form.
  if ('toJSON' in cell && typeof cell.toJSON === 'function') {
    return toText(cell.toJSON())
  }
  return JSON.stringify(cell)
}
