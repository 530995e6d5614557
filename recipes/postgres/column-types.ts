// Reads the types of column whose values pg would change.
import { type CustomTypesConfig, types } from 'pg'

type Parse = (text: string) => unknown

// Node 22 has both of these, but TypeScript does not know of them yet.
const exactJson = JSON as unknown as {
  parse(
    text: string,
    revive: (key: string, value: unknown, at: { source: string }) => unknown,
  ): unknown
  rawJSON(source: string): unknown
}

const { builtins } = types
const pgParser: (id: number, format?: 'text' | 'binary') => Parse =
  types.getTypeParser
const parseDate = pgParser(builtins.TIMESTAMPTZ)
const parseTextArray = pgParser(1009)

/** PostgreSQL's number for a type, that for an array of it, and its reader. */
const readers: [id: number, arrayId: number, parse: Parse][] = [
  [builtins.DATE, 1182, String],
  [builtins.TIMESTAMP, 1115, String],
  [builtins.TIMESTAMPTZ, 1185, parseInstant],
  [builtins.INTERVAL, 1187, String],
  [builtins.NUMERIC, 1231, String],
  [builtins.FLOAT4, 1021, parseFinite],
  [builtins.FLOAT8, 1022, parseFinite],
  [builtins.JSON, 199, parseJson],
  [builtins.JSONB, 3807, parseJson],
]

const parsers = new Map<number, Parse>()
for (const [id, arrayId, parse] of readers) {
  const parseItems = (item: unknown): unknown => {
    if (Array.isArray(item)) return item.map(parseItems)
    return typeof item === 'string' ? parse(item) : null
  }
  parsers.set(id, parse)
  parsers.set(arrayId, (text) => parseItems(parseTextArray(text)))
}

export const columnTypes: CustomTypesConfig = {
  getTypeParser: (id, format) =>
    (format !== 'binary' && parsers.get(id)) || pgParser(id, format),
}

/** As a Date prints in JSON, but with the microseconds that a Date drops. */
function parseInstant(text: string): string {
  const date = parseDate(text)
  const iso = date instanceof Date && date.toJSON()
  if (!iso) return text // Such as 'infinity'.
  const [fraction = '.'] = /\.\d+/.exec(text) ?? []
  return iso.replace(/\.\d+/, fraction.padEnd(4, '0'))
}

/** JSON would turn NaN and Infinity into null. */
function parseFinite(text: string): number | string {
  return Number.isFinite(Number(text)) ? Number(text) : text
}

/** A number that would be rounded keeps its digits, for JSON.stringify. */
function parseJson(text: string): unknown {
  // Looking at every value is slow, and short numbers are always exact.
  if (!/[\d.]{16}|\de[+-]?\d{3}/i.test(text)) return JSON.parse(text)
  return exactJson.parse(text, (_key, value, { source }) =>
    typeof value === 'number' && digits(source) !== digits(String(value))
      ? exactJson.rawJSON(source)
      : value,
  )
}

/** Without the sign, the point, the exponent and the zeros at either end. */
function digits(number: string): string | undefined {
  return /[1-9](\d*[1-9])?/.exec(number.replace(/\.|e.*/gi, ''))?.[0]
}
