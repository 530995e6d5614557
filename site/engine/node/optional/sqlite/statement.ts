import { fail } from '../support.ts'
import type { Connection } from './connection.ts'
import { asBoolean, defineGetters, invalidState } from './errors.ts'
import { StatementIterator, type Step } from './iterator.ts'
import { call, ok, textAt } from './library.ts'
import { bindAll } from './parameters.ts'
import { bare, fromInteger, read } from './values.ts'

export const defaultSettings = {
  readBigInts: false,
  returnArrays: false,
  allowBareNamedParameters: true,
  allowUnknownNamedParameters: false,
}

export type Settings = typeof defaultSettings

const statuses = { row: 100, done: 101 }
/** Only this module can construct a statement. */
const permit = Symbol()
const collected = new FinalizationRegistry<() => void>((finalize) => finalize())

export function prepare(connection: Connection, sql: string, settings: Settings): Statement {
  return new Statement(permit, connection, sql, settings)
}

/**
 * Made outside the constructor, since a closure there would keep the statement from being
 * collected.
 */
const finalizer = (connection: Connection, at: number) => (): void => connection.finalize(at)

/** Undefined if the statement has been finalized. */
export let parameterCount: (statement: Statement) => number | undefined

export class Statement {
  readonly #connection: Connection
  readonly #settings: Settings
  #at: number
  #isRunning = false
  /** Counts the runs, so that an iterator can tell when another has begun. */
  #runs = 0

  static {
    parameterCount = (it) =>
      it.#connection.at && it.#at ? call('bind_parameter_count', it.#at) : undefined
  }

  constructor(given: symbol, connection: Connection, sql: string, settings: Settings) {
    if (given !== permit) fail(Error, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor')
    this.#connection = connection
    this.#settings = { ...settings }
    this.#at = connection.prepare(sql)
    collected.register(this, finalizer(connection, this.#at), this)
    defineGetters(this, {
      sourceSQL: () => textAt(call('sql', this.#live())),
      expandedSQL: () => {
        const at = call('expanded_sql', this.#live())
        const text = textAt(at)
        call('free', at)
        return text
      },
    })
  }

  #live(): number {
    return (this.#connection.at && this.#at) || invalidState('statement has been finalized')
  }

  #idle(): number {
    return this.#isRunning ? invalidState('statement is already being executed') : this.#live()
  }

  #start(args: unknown[]): void {
    const at = this.#idle()
    this.#runs++
    call('reset', at)
    call('clear_bindings', at)
    bindAll(this.#connection, at, args, this.#settings)
  }

  /** Whether there is a row. */
  #step(): boolean {
    this.#isRunning = true
    const status = call('step', this.#at)
    this.#isRunning = false
    this.#connection.check(status === statuses.row || status === statuses.done ? ok : status)
    return status === statuses.row
  }

  /** Resetting commits what a statement with rows has changed, so that can fail too. */
  #execute<Result>(args: unknown[], take: () => Result): Result {
    this.#start(args)
    try {
      const result = take()
      this.#connection.check(call('reset', this.#at))
      return result
    } finally {
      call('reset', this.#at)
    }
  }

  #eachColumn<Value>(describe: (column: number) => Value): Value[] {
    return Array.from({ length: call('column_count', this.#live()) }, (_, column) =>
      describe(column),
    )
  }

  #row(): unknown {
    const { readBigInts, returnArrays } = this.#settings
    const values = this.#eachColumn((column) => read('column', [this.#at, column], readBigInts))
    if (returnArrays) return values
    const row = Object.create(null)
    for (const [column, value] of values.entries())
      row[String(textAt(call('column_name', this.#at, column)))] = value
    return row
  }

  iterate(...args: unknown[]): StatementIterator {
    this.#start(args)
    const run = this.#runs
    let done = false
    const finish = (): Step => {
      const at = this.#idle()
      if (!done && run === this.#runs) call('reset', at)
      done = true
      return { done, value: null }
    }
    const next = (): Step => {
      this.#idle()
      if (done) return finish()
      if (run !== this.#runs) invalidState('iterator was invalidated')
      try {
        return this.#step() ? { done, value: this.#row() } : finish()
      } catch (error) {
        finish()
        throw error
      }
    }
    return new StatementIterator(next, finish)
  }

  all(...args: unknown[]): unknown[] {
    return this.#execute(args, () => {
      const rows = []
      while (this.#step()) rows.push(this.#row())
      return rows
    })
  }

  get(...args: unknown[]): unknown {
    return this.#execute(args, () => (this.#step() ? this.#row() : undefined))
  }

  run(...args: unknown[]): object {
    this.#execute(args, () => this.#step())
    const count = (name: string): unknown =>
      fromInteger(call(name, this.#connection.at), this.#settings.readBigInts)
    return { changes: count('changes64'), lastInsertRowid: count('last_insert_rowid') }
  }

  columns(): object[] {
    return this.#eachColumn((column) => {
      const text = (name: string): unknown => textAt(call(`column_${name}`, this.#at, column))
      return bare({
        column: text('origin_name'),
        database: text('database_name'),
        name: text('name'),
        table: text('table_name'),
        type: text('decltype'),
      })
    })
  }

  #set(name: keyof Settings, value: unknown, argument: string = name): void {
    this.#live()
    this.#settings[name] = asBoolean(value, argument)
  }

  setAllowBareNamedParameters(value: unknown): void {
    this.#set('allowBareNamedParameters', value)
  }

  setAllowUnknownNamedParameters(value: unknown): void {
    this.#set('allowUnknownNamedParameters', value, 'enabled')
  }

  setReadBigInts(value: unknown): void {
    this.#set('readBigInts', value)
  }

  setReturnArrays(value: unknown): void {
    this.#set('returnArrays', value)
  }

  close(): void {
    this.#connection.finalize(this.#idle())
    // Or collecting this object would finalize a later statement that got the same address.
    collected.unregister(this)
    this.#at = 0
  }

  [Symbol.dispose](): void {
    if (this.#connection.at && this.#at) this.close()
  }
}
