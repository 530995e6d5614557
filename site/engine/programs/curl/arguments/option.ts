// What an entry in the table of options is, and short ways to write the plain ones.
import type { Bytes } from '../../../system/bytes.ts'
import type { Printer } from '../printer.ts'
import type { Operation, Settings } from './settings.ts'

/** Yields the name of a file to get its content, or undefined if it cannot be opened. */
export type Reading<Result = void> = Generator<Bytes, Result, Bytes | undefined>

export interface Context {
  settings: Settings
  /** The last of the settings' operations. */
  operation: Operation
  printer: Pick<Printer, 'warn' | 'error'>
  /** In seconds. Undefined if there is no such file. */
  modifiedAt(name: Bytes): number | undefined
}

/** A switch has a `--no-` form. */
interface BareOption {
  takes: 'switch' | 'nothing'
  apply(context: Context, on: boolean): void
}

/** With `takes: 'file'`, a value that looks like an option gets a warning. */
interface ValueOption {
  takes: 'value' | 'file'
  apply(context: Context, value: Bytes): Reading | undefined
}

export type Option = BareOption | ValueOption

export function takesValue(option: Option): option is ValueOption {
  return option.takes === 'value' || option.takes === 'file'
}

type KeysOf<Holder, Value> = {
  [Key in keyof Holder]-?: Value extends Holder[Key] ? Key : never
}[keyof Holder]

export function toggle(apply: (context: Context, on: boolean) => void): Option {
  return { takes: 'switch', apply }
}

export function plain(apply: (context: Context) => void): Option {
  return { takes: 'nothing', apply }
}

export function valued(apply: (context: Context, value: Bytes) => void, takes?: 'file'): Option {
  return {
    takes: takes ?? 'value',
    apply: (context: Context, value: Bytes) => void apply(context, value),
  }
}

/** For a value that may name a file to read at once. */
export function reading(apply: (context: Context, value: Bytes) => Reading): Option {
  return { takes: 'value', apply }
}

export function flag(key: KeysOf<Operation, boolean>): Option {
  return toggle(({ operation }, on) => Object.assign(operation, { [key]: on }))
}

export function globalFlag(key: KeysOf<Settings, boolean>): Option {
  return toggle(({ settings }, on) => Object.assign(settings, { [key]: on }))
}

export function text(key: KeysOf<Operation, Bytes>, takes?: 'file'): Option {
  return valued(({ operation }, value) => Object.assign(operation, { [key]: value }), takes)
}

export function list(key: KeysOf<Operation, Bytes[]>): Option {
  return valued(({ operation }, value) => operation[key].push(value))
}

export function numeric(
  key: KeysOf<Operation, number>,
  parse: (value: Bytes, context: Context) => number,
): Option {
  return valued((context, value) => {
    context.operation[key] = parse(value, context)
  })
}
