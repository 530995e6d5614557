// A private redis-server that a test may stop, freeze and start again.
import { inCi } from '../scripts/commands/command.ts'
import { findProgram } from '../scripts/support/paths.ts'
import { freePort } from './http.ts'
import { scratchFolder, startProcess } from './process.ts'

const missing =
  !findProgram('redis-server') &&
  'redis-server was not found. Install it with "sudo apt-get install redis-server" or "brew install redis".'

/** Options for `test` or `describe`. In CI nothing is skipped, so `startRedis` fails instead. */
export const needsRedis = { skip: !inCi() && missing }

/** Runs Redis on a free loopback port until the test ends. With `persist`, data outlives `stop`. */
export async function startRedis(t, { persist = false } = {}) {
  if (missing) throw new Error(missing)
  const port = await freePort(t)
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '']
  if (persist) args.push('--appendonly', 'yes', '--appendfsync', 'always')

  let running = null
  async function start() {
    running = startProcess(t, 'redis-server', args, { cwd })
    await running.printed(/Ready to accept/)
  }
  async function stop() {
    running?.child.kill('SIGKILL')
    await running?.exited
  }
  // Hooks run in the order they were added, and Redis must go before its folder.
  t.after(stop)
  const cwd = scratchFolder(t)

  await start()
  return {
    url: `redis://127.0.0.1:${port}`,
    start,
    stop,
    /** Connections stay open, and nothing is answered until `thaw`. */
    freeze: () => running.child.kill('SIGSTOP'),
    thaw: () => running.child.kill('SIGCONT'),
  }
}
