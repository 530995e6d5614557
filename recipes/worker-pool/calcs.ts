import { HttpError } from './http-error.ts'
import { decodeText } from './read-text.ts'

/** Full rows reach 2 MiB first. As many `{}` as fit would take 300 MB. */
const MAX_VALUES = 300_000

interface Row {
  Index: number
  NumA: number
  NumB: number
  Result: number
}

/** Adds up each row of `{"table":[…]}`, and orders the rows by `Index`. */
export function addTable(body: Uint8Array): Row[] {
  const table = field(parse(body), 'table')
  if (!Array.isArray(table) || table.length === 0) {
    throw new HttpError(400, 'table must be an array of one or more rows')
  }
  return table.map(addRow).sort((a, b) => a.Index - b.Index)
}

function addRow(row: unknown, place: number): Row {
  function exact(name: string, value = field(row, name)): number {
    if (Number.isSafeInteger(value)) return value as number
    const rule = 'must be a whole number within ±(2^53 - 1)'
    throw new HttpError(400, `table[${place}]: ${name} ${rule}`)
  }
  const [Index, NumA, NumB] = [exact('Index'), exact('NumA'), exact('NumB')]
  return { Index, NumA, NumB, Result: exact('NumA + NumB', NumA + NumB) }
}

function field(object: unknown, name: string): unknown {
  return (object as Record<string, unknown> | null)?.[name]
}

function parse(body: Uint8Array): unknown {
  // Every value but the outermost follows one of these.
  const [comma, bracket, brace] = Buffer.from(',[{')
  const marks = body.filter((b) => b === comma || b === bracket || b === brace)
  if (marks.length > MAX_VALUES) {
    throw new HttpError(400, `The body has over ${MAX_VALUES} values`)
  }
  const text = decodeText(body)
  try {
    // Not parseJson, which lets a fraction be rounded to a whole number.
    return JSON.parse(text, refuseFractions)
  } catch (error) {
    const { message } = error as Error
    throw new HttpError(400, `The body is not valid JSON: ${message}`)
  }
}

/** Parsing rounds 1.00000000000000001 to 1, so look at what was written. */
function refuseFractions(
  _key: string,
  value: unknown,
  context?: { source: string },
): unknown {
  if (typeof value !== 'number') return value
  const [, whole = '', decimals = '', exponent = 0] =
    context?.source.match(/(\d+)\.?(\d*)(?:e(.+))?/i) ?? []
  const point = Math.max(0, whole.length + Number(exponent))
  return /[1-9]/.test((whole + decimals).slice(point)) ? Number.NaN : value
}
