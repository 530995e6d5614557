// A logger that adds the current request's context to each line:
// const log = createLog('shop'), then log('Paid')
import { Console } from 'node:console'
import type { Writable } from 'node:stream'
import { currentContext } from './context.ts'

export type Log = (message: string) => void

// #region log
export function createLog(
  service: string,
  { output }: { output?: Writable | undefined } = {},
): Log {
  const printer = output ? new Console(output) : console
  return (message) => {
    printer.log(JSON.stringify({ service, ...currentContext(), message }))
  }
}
// #endregion
