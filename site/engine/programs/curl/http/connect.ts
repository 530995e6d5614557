// Opens a connection, to each of a host's addresses in turn.
import type { Address, Connection } from '../../../system/addresses.ts'
import { nextEvent } from '../../../system/channels.ts'
import { SystemError } from '../../../system/errors.ts'
import { CurlError, only } from '../errors.ts'
import { Link } from './link.ts'
import type { Slot } from './pool.ts'
import type { Route } from './resolver.ts'
import type { Transfer } from './transfer.ts'

const defaultLimitMs = 300_000

export async function connect(transfer: Transfer, slot: Slot, route: Route): Promise<Link> {
  const { host, port } = route
  const { family, connectTimeout } = transfer.operation
  const { pool, printer } = transfer.session
  const addresses = pool.resolver
    .lookUp(route)
    .filter((each) => family !== (each.includes(':') ? 4 : 6))
  transfer.mark('lookedUp')
  if (addresses.length === 0) throw new CurlError(7)

  function failure(code: number): CurlError {
    const attempt = `Failed to connect to ${host} port ${port} after ${transfer.requestMs} ms`
    return new CurlError(code, `${attempt}: ${new CurlError(code).message}`)
  }

  const limit = Math.min(connectTimeout || defaultLimitMs, 2 ** 31 - 1)
  const timer = setTimeout(() => transfer.abort(failure(28)), limit)
  try {
    for (const address of addresses) {
      printer.info(`  Trying ${address.includes(':') ? `[${address}]` : address}:${port}...`)
      const to = { address: address === '0.0.0.0' ? '127.0.0.1' : address, port }
      try {
        slot.link = new Link(await open(transfer, to))
        printer.info(`Connected to ${slot.shownHost} (${to.address}) port ${port} (#${slot.id})`)
        return slot.link
      } catch (error) {
        printer.info(
          `connect to ${address} port ${port} failed: ${only(SystemError, error).message}`,
        )
      }
    }
  } finally {
    clearTimeout(timer)
  }
  throw failure(7)
}

/** The transfer can cut the wait short, but the connection is the task's and may outlive it. */
async function open({ session: { task }, signal }: Transfer, to: Address): Promise<Connection> {
  const events = new EventTarget()
  const opening = task.system.connect(to, task.signal)
  const settle = (): boolean => events.dispatchEvent(new Event('settled'))
  opening.then(settle, settle)
  try {
    await nextEvent(events, 'settled', signal)
  } catch (error) {
    opening.then((connection) => connection.close(), settle)
    throw error
  }
  return opening
}
