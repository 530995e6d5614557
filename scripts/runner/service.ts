import { defaultLimits } from '../core/terminals/limits.ts'
import { CookbookError } from '../core/text/errors.ts'
import { type GroupOptions, ProcessGroup } from './process-group.ts'

/** Gives the variables with which a recipe finds a service. `cleanups` gets what must be undone. */
export type Provider = (cleanups: AsyncDisposableStack) => Promise<Record<string, string>>

/** Starts a private server, and waits until it prints that it is ready. */
export async function startService(
  command: string[],
  ready: RegExp,
  options: Pick<GroupOptions, 'cwd' | 'user'>,
): Promise<ProcessGroup> {
  let log = ''
  const server = new ProcessGroup(command, {
    ...options,
    env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
    outputBytes: Number.POSITIVE_INFINITY,
    onOutput: (text) => {
      log = (log + text).slice(-10_000)
    },
  })
  if (await server.until(() => ready.test(log), defaultLimits.timeMs)) return server
  await server.kill()
  throw new CookbookError(`${command[0]} did not start: ${log.trim().split('\n').at(-1)}`)
}
