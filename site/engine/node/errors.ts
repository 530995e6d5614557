// Errors as Node's C++ makes them.
import { facts, requireInternal } from './library.ts'

export function errno(code: string): number {
  return facts.errors.find(([, [name]]) => name === code)?.[0] ?? -1
}

/** An error of a system call, such as "ENOENT: no such file or directory, open 'a'". */
export function uvError(code: string, details: Record<string, unknown>): Error {
  type Errors = { UVException: new (context: object) => Error }
  const { UVException } = requireInternal<Errors>('internal/errors')
  const made = new UVException({ errno: errno(code), code, ...details })
  // The errors that Node's C++ makes are plain `Error`s, not a subclass.
  return Object.assign(new Error(made.message), { ...made })
}

export function codedError(
  Kind: new (message: string) => Error,
  code: string,
  message: string,
  fields: object = {},
): Error {
  return Object.assign(new Kind(message), { code }, fields)
}
