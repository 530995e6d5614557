// The errors of `node:sqlite`, and the checks of arguments that throw them.
import { fail, services } from '../support.ts'
import { call, ok, textAt } from './library.ts'

export type Options = Record<string, unknown>

let interruption: { error: unknown } | undefined

/** An exception must not unwind SQLite. This keeps one until SQLite reports the failure. */
export function throwLater(error: unknown): void {
  interruption ??= { error }
}

export function check(connection: number, status: number): void {
  const earlier = interruption
  interruption = undefined
  if (earlier) throw earlier.error
  if (status === ok) return
  const errcode = call('extended_errcode', connection) || status
  const message = String(textAt(call('errmsg', connection)))
  // The real Node's SQLite has these modules, so "no such module" would be untrue.
  const missing = /^no such module: (fts[34]\w*|geopoly)$/i.exec(message)
  if (missing) services.refuse(`SQLite's module ${missing[1]}`)
  const errstr = textAt(call('errstr', errcode))
  throw services.codedError(Error, 'ERR_SQLITE_ERROR', message, { errcode, errstr })
}

export function invalidState(message: string): never {
  return fail(Error, 'ERR_INVALID_STATE', message)
}

export function invalidArgument(name: string, wanted: string): never {
  return fail(TypeError, 'ERR_INVALID_ARG_TYPE', `The "${name}" argument must be ${wanted}.`)
}

export function asString(value: unknown, name: string): string {
  return typeof value === 'string' ? value : invalidArgument(name, 'a string')
}

export function asBoolean(value: unknown, name: string): boolean {
  return typeof value === 'boolean' ? value : invalidArgument(name, 'a boolean')
}

export function asFunction(value: unknown, name: string): (...args: unknown[]) => unknown {
  return typeof value === 'function'
    ? (value as () => unknown)
    : invalidArgument(name, 'a function')
}

export function asOptions(value: unknown = {}): Options {
  return Object(value) === value ? (value as Options) : invalidArgument('options', 'an object')
}

export function asInteger(value: unknown, name: string): number {
  return typeof value === 'number' && (value | 0) === value
    ? value
    : invalidArgument(name, 'an integer')
}

/** The defaults, with whichever of them the options set. */
export function flagsFrom<Name extends string>(
  options: Options,
  defaults: Record<Name, boolean>,
): Record<Name, boolean> {
  const flags = { ...defaults }
  for (const name in flags) {
    if (options[name] !== undefined) flags[name] = asBoolean(options[name], `options.${name}`)
  }
  return flags
}

/** SQLite reads a `file:` URL for itself. */
export function asPath(value: unknown): string {
  const path =
    value instanceof Uint8Array ? Buffer.from(value).toString() : (Object(value).href ?? value)
  if (typeof path !== 'string' || path.includes('\0')) {
    invalidArgument('path', 'a string, Uint8Array, or URL without null bytes')
  }
  if (Object(value).href && !path.startsWith('file:')) {
    fail(TypeError, 'ERR_INVALID_URL_SCHEME', 'The URL must be of scheme file:')
  }
  return path
}

/** Node puts these on each object, and not on its prototype. */
export function defineGetters(target: object, getters: Record<string, () => unknown>): void {
  for (const [name, get] of Object.entries(getters))
    Object.defineProperty(target, name, { get, enumerable: true })
}
