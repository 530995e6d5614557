// Sorts failures by whether it is safe to try again.
import { DatabaseError } from 'pg'
import { HttpError } from './http-error.ts'

/** The changes may have been saved, so trying again may make them twice. */
export class OutcomeUnknown extends HttpError {
  override readonly name = 'OutcomeUnknown'
}

class Unavailable extends HttpError {}

// The starts of PostgreSQL's codes for: a clash with another transaction, no
// resources, a statement that was stopped, a transaction that paused for too
// long, and a server that is read-only, as the old one is after a failover.
const refusedCodes = /^(40|53|57014|25P03|25006)/
// pg gives its own errors no code.
const lostMessages =
  /^(timeout exceeded when|Connection terminated|Query read timeout|Client has encountered a connection error|Client network socket disconnected)/

/** Whether the database is busy or down, so that the answer should be 503. */
export function isUnavailable(error: unknown): error is Error {
  if (error instanceof Unavailable || hasNoConnection(error)) return true
  return error instanceof DatabaseError && refusedCodes.test(error.code ?? '')
}

/** Throws the error again, as a 503 if the database is busy or down. */
export function rethrow(cause: unknown): never {
  if (cause instanceof HttpError || !isUnavailable(cause)) throw cause
  const headers = { 'Retry-After': '1' }
  throw new Unavailable(503, 'The database is busy or down', { cause, headers })
}

/** Awaits the reply to a statement that saves changes, such as COMMIT. */
export async function saving<Reply>(reply: Promise<Reply>): Promise<Reply> {
  try {
    return await reply
  } catch (cause) {
    if (!hasNoConnection(cause)) throw cause
    const why = 'This may have been saved. Check before you try again'
    throw new OutcomeUnknown(500, why, { cause })
  }
}

function hasNoConnection(error: unknown): boolean {
  if (error instanceof DatabaseError) {
    // PgBouncer's code for all its troubles. From PostgreSQL, which names the
    // routine, it means a bug such as a missing parameter.
    if (error.code === '08P01') return error.routine === undefined
    return /^(08|57P)/.test(error.code ?? '')
  }
  if (!(error instanceof Error)) return false
  // An AggregateError holds one failure for each address of a host.
  if (error instanceof AggregateError) return error.errors.some(hasNoConnection)
  const { syscall = '' } = error as NodeJS.ErrnoException
  const isNetwork = /^(connect|read|write|getaddrinfo)$/.test(syscall)
  return isNetwork || lostMessages.test(error.message)
}
