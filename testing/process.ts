import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { freePort } from './http.ts'

/** An empty folder that is removed when the test ends. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'cookbook-test-'))
  t.after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  return folder
}

/** Starts a process that is killed when the test ends. `printed` waits for its output. */
export function startProcess(t, command, args, { env, cwd } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } })
  const exited = once(child, 'close')
  t.after(async () => {
    child.kill('SIGKILL')
    await exited
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk) => {
      output += chunk
      child.emit('output')
    })
  }
  async function printed(pattern) {
    while (!pattern.test(output)) {
      const ended = await Promise.race([once(child, 'output').then(() => false), exited])
      if (ended && !pattern.test(output)) throw new Error(`Ended before ${pattern}:\n${output}`)
    }
    return output.match(pattern)
  }
  return { child, exited, printed, output: () => output }
}

/** Runs an entry file, such as `new URL('./server.ts', import.meta.url)`, until it listens. */
export async function startServer(t, entry, { env, cwd = scratchFolder(t), nodeArgs = [] } = {}) {
  const args = [...nodeArgs, fileURLToPath(entry)]
  const started = startProcess(t, process.execPath, args, { cwd, env: { PORT: '0', ...env } })
  const [, url, port] = await started.printed(/^Listening on (https?:\/\/localhost:(\d+))\n/m)
  return { ...started, cwd, url, port: Number(port) }
}

/** Runs the short.ts beside a test. It prints the port that it was given, so that cannot be 0. */
export async function startShort(t, { url }, { env, ...options } = {}) {
  const port = await freePort(t)
  return startServer(t, new URL('./short.ts', url), { env: { PORT: port, ...env }, ...options })
}

/** The arguments for `unshare` that run a command as a container's process 1 is run. */
export const asProcessOne = (...command) => ['-rpf', '--kill-child', ...command]

/** Options for `test`. Not every system lets a user make a process namespace. */
export const needsProcessOne = {
  get skip() {
    return spawnSync('unshare', asProcessOne('true')).status !== 0 && 'No process namespaces here'
  },
}
