// Statements that are written as tagged templates, and prepared once.
import { fail } from '../support.ts'
import { defineGetters } from './errors.ts'
import { parameterCount, type Statement } from './statement.ts'

/** What the store needs of its database. */
interface Preparer {
  prepare(sql: string): Statement
}

export class SQLTagStore {
  readonly #database: Preparer
  readonly #capacity: number
  /** The one that was used longest ago comes first. */
  readonly #statements = new Map<string, Statement>()

  constructor(database: Preparer, capacity: unknown) {
    const message = 'The "maxSize" argument must be a positive integer.'
    if (typeof capacity !== 'number') fail(TypeError, 'ERR_INVALID_ARG_TYPE', message)
    if (!Number.isInteger(capacity) || capacity < 1) fail(RangeError, 'ERR_OUT_OF_RANGE', message)
    this.#database = database
    this.#capacity = capacity
    defineGetters(this, {
      capacity: () => capacity,
      db: () => database,
      size: () => this.#statements.size,
    })
  }

  #statementFor([parts, ...values]: unknown[]): Statement {
    if (!Array.isArray(parts)) {
      fail(
        TypeError,
        'ERR_INVALID_ARG_TYPE',
        'First argument must be an array of strings (template literal).',
      )
    }
    const sql = parts.join('?')
    const kept = this.#statements.get(sql)
    const statement =
      kept && parameterCount(kept) !== undefined ? kept : this.#database.prepare(sql)
    if (parameterCount(statement) !== values.length) {
      fail(
        TypeError,
        'ERR_INVALID_ARG_VALUE',
        'SQLite parameters must be bound using template literal placeholders.',
      )
    }
    this.#statements.delete(sql)
    this.#statements.set(sql, statement)
    const [oldest = ''] = this.#statements.keys()
    if (this.#statements.size > this.#capacity) this.#statements.delete(oldest)
    return statement
  }

  /** The empty object stands for named parameters, so that no value is taken for them. */
  #use(method: 'get' | 'all' | 'iterate' | 'run', args: unknown[]): unknown {
    return this.#statementFor(args)[method]({}, ...args.slice(1))
  }

  get(...args: unknown[]): unknown {
    return this.#use('get', args)
  }

  all(...args: unknown[]): unknown {
    return this.#use('all', args)
  }

  iterate(...args: unknown[]): unknown {
    return this.#use('iterate', args)
  }

  run(...args: unknown[]): unknown {
    return this.#use('run', args)
  }

  clear(): void {
    this.#statements.clear()
  }
}
