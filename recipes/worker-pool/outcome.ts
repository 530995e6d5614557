// Threads pass copies, and the copy of an error loses its own fields, such as
// `code`. So an error travels in pieces and is put together again.
import { HttpError } from './http-error.ts'

const TYPES = [
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
]

interface PackedError {
  /** A place in TYPES, or -1. A class of your own cannot cross threads. */
  type: number
  /** Only an `HttpError` has one here, whatever the fields say. */
  status: number | undefined
  fields: [key: string, value: unknown, enumerable: boolean][]
}

export type JobOutcome<Out> =
  | { outcome: 'returned'; value: Out }
  | { outcome: 'failed'; error: PackedError }
  | { outcome: 'threw'; value: unknown }

export function packError(error: unknown): JobOutcome<never> {
  if (!(error instanceof Error)) {
    const value = isCloneable(error) ? error : new Error(String(error))
    return { outcome: 'threw', value }
  }
  const type = TYPES.findIndex((Type) => error instanceof Type)
  const status = error instanceof HttpError ? error.status : undefined
  const visible = Object.keys(error)
  const own = Object.getOwnPropertyNames(error)
  const fields: PackedError['fields'] = []
  for (const key of new Set(['name', 'message', 'code', ...own])) {
    const value = Reflect.get(error, key)
    if (value === undefined || !isCloneable(value)) continue
    fields.push([key, value, visible.includes(key)])
  }
  return { outcome: 'failed', error: { type, status, fields } }
}

export function unpackError({ type, status, fields }: PackedError): Error {
  const Type = TYPES[type] ?? Error
  const error = status ? new HttpError(status, 'The job failed') : new Type()
  for (const [key, value, enumerable] of fields) {
    const field = { value, enumerable, writable: true, configurable: true }
    Object.defineProperty(error, key, field)
  }
  return error
}

function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value)
    return true
  } catch {
    return false
  }
}
