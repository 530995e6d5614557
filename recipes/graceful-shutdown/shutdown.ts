// Finishes the requests in flight on SIGTERM or SIGINT, then lets Node exit:
// gracefulShutdown(server, { cleanUp: () => database.close() })
import { Console } from 'node:console'
import { once } from 'node:events'
import type { Server } from 'node:net'
import type { Writable } from 'node:stream'
import { inspect } from 'node:util'
import { drainer } from './drain.ts'
import { watchHandlers } from './handlers.ts'

export interface ShutdownOptions {
  /** How long to serve on while a load balancer catches up. Default 0. */
  delayMs?: number
  /** How long the rest may take before connections are cut. Default 8 s. */
  graceMs?: number
  /** How much longer `cleanUp` gets, if it comes to that. Default 1 s. */
  cleanUpMs?: number
  /** How long a connection with no request then stays open. Default 1 s. */
  idleMs?: number
  /** Ends responses that never would, and those that start later. */
  endStreams?: () => unknown
  /** Closes what requests needed, once the last handler has finished. */
  cleanUp?: () => unknown
  /** Where each step and failure is printed. Default: the console. */
  output?: Writable | undefined
  /** Is given each of those messages, in place of printing. */
  log?: (message: string) => void
}

/**
 * Stops a server on SIGTERM or SIGINT. Call it after adding the
 * server's listeners and before `listen`. `ready` is for a readiness check.
 */
export function gracefulShutdown(
  server: Server,
  options: ShutdownOptions = {},
): { readonly ready: boolean } {
  const { delayMs = 0, graceMs = 8000 } = options
  const { cleanUpMs = 1000, idleMs = 1000 } = options
  const times = { delayMs, graceMs, cleanUpMs, idleMs }
  for (const [name, ms] of Object.entries(times)) {
    // Outside this range, setTimeout fires at once.
    if (!(ms >= 0 && ms < 2 ** 31)) throw new RangeError(`Bad ${name}: ${ms}`)
  }
  const printer = options.output ? new Console(options.output) : console
  const { log = (message) => printer.log(message) } = options
  const { log: warn = (message) => printer.error(message) } = options
  const drain = drainer(server, idleMs)
  const handlersDone = watchHandlers(server, graceMs)
  const state = { ready: true }
  const delay = Promise.withResolvers<void>()
  const endStreams = async (): Promise<unknown> => options.endStreams?.()

  async function stop(signal: string): Promise<void> {
    state.ready = false
    process.exitCode = 1 // Until every step has succeeded.
    log(`${signal}: no longer ready`)
    const timer = setTimeout(delay.resolve, delayMs)
    await delay.promise
    clearTimeout(timer)

    const giveUp = new AbortController()
    // unref: these timers fire only if something else keeps the process alive.
    setTimeout(() => {
      warn(`Still busy after ${graceMs} ms: giving up`)
      process.exitCode = 1
      giveUp.abort()
      setTimeout(() => process.exit(1), cleanUpMs).unref()
    }, graceMs).unref()

    const gaveUp = once(giveUp.signal, 'abort')
    const [, streams] = await Promise.allSettled([
      drain(giveUp.signal),
      // An endStreams that throws or hangs must not cost you cleanUp.
      Promise.race([endStreams(), gaveUp]),
    ])
    await Promise.race([handlersDone(), gaveUp])
    await options.cleanUp?.()
    if (streams.status === 'rejected') throw streams.reason
    if (giveUp.signal.aborted) return
    log('Stopped')
    process.exitCode = 0
  }

  function onSignal(signal: string): void {
    // A second signal skips the delay, but never cuts a request.
    if (!state.ready) return void delay.resolve()
    stop(signal)
      .catch((error) => warn(inspect(error)))
      .then(leaveCluster)
  }
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal)
  return state
}

/** A worker's line to its cluster's primary would keep it alive. */
function leaveCluster(): void {
  if (!process.connected) return
  const cluster: object = process.getBuiltinModule('node:cluster')
  const { worker } = cluster as { worker?: { disconnect(): void } }
  worker?.disconnect()
}
