// Binding a call's arguments to a statement's parameters.
import { fail, isBinary } from '../support.ts'
import type { Connection } from './connection.ts'
import { invalidState } from './errors.ts'
import { call, textAt } from './library.ts'
import { write } from './values.ts'

/** An object that comes first gives the named parameters, and the rest fill the others in order. */
export function bindAll(
  connection: Connection,
  statement: number,
  args: unknown[],
  settings: { allowBareNamedParameters: boolean; allowUnknownNamedParameters: boolean },
): void {
  function bind(index: number, value: unknown): void {
    const written = write(
      'bind',
      [statement, index],
      typeof value === 'boolean' ? BigInt(value) : value,
    )
    if (written) connection.check(written.status)
    else if (typeof value === 'bigint')
      fail(TypeError, 'ERR_INVALID_ARG_VALUE', 'BigInt value is too large to bind.')
    else
      fail(
        TypeError,
        'ERR_INVALID_ARG_TYPE',
        `Provided value cannot be bound to SQLite parameter ${index}.`,
      )
  }

  const length = call('bind_parameter_count', statement)
  const names = Array.from({ length }, (_, at) =>
    textAt(call('bind_parameter_name', statement, at + 1)),
  )
  const [first] = args
  const hasNamed = Object(first) === first && !isBinary(first)
  if (hasNamed) {
    const fullNames = settings.allowBareNamedParameters ? byBareName(names) : undefined
    for (const key of Object.keys(first as object)) {
      const index = names.indexOf(key) + 1 || names.indexOf(fullNames?.get(key) ?? '') + 1
      if (index) bind(index, Object(first)[key])
      else if (!settings.allowUnknownNamedParameters)
        invalidState(`Unknown named parameter '${key}'`)
    }
  }
  let index = 0
  for (const value of args.slice(Number(hasNamed))) {
    while (/^[^?]/.test(names[index] ?? '')) index++
    bind(++index, value)
  }
}

function byBareName(names: (string | null)[]): Map<string, string> {
  const fullNames = new Map<string, string>()
  for (const name of names.filter((name) => name !== null)) {
    const bare = name.slice(1)
    const other = fullNames.get(bare)
    if (other) {
      invalidState(
        `Cannot create bare named parameter '${bare}' because of conflicting names '${other}' and '${name}'.`,
      )
    }
    fullNames.set(bare, name)
  }
  return fullNames
}
