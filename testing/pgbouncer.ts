// A private PgBouncer in front of a database under test.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort } from './http.ts'
import { scratchFolder, startProcess } from './process.ts'
import { needs } from './programs.ts'

export const needsPgBouncer = needs('pgbouncer')

/**
 * Runs PgBouncer until the test ends, with its defaults but for these settings, such as
 * `{ pool_mode: 'transaction' }`. Resolves with the URL to use in place of `databaseUrl`.
 */
export async function startPgBouncer(t, databaseUrl, settings = {}) {
  const port = await freePort(t)
  const url = new URL(databaseUrl)
  const cwd = scratchFolder(t)
  const lines = Object.entries({
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_file: 'users',
    // It refuses to run as root, and reads its files before it changes user.
    ...(process.getuid() === 0 && { user: 'nobody' }),
    ...settings,
  }).map(([name, value]) => `${name} = ${value}`)
  const config = [
    '[databases]',
    `* = host=${url.hostname} port=${url.port}`,
    '[pgbouncer]',
    ...lines,
  ]
  writeFileSync(join(cwd, 'pgbouncer.ini'), `${config.join('\n')}\n`)
  writeFileSync(join(cwd, 'users'), `"${url.username}" "${url.password}"\n`)
  const pgbouncer = startProcess(t, 'pgbouncer', ['pgbouncer.ini'], { cwd })
  await pgbouncer.printed(/process up/)
  url.port = `${port}`
  return url.href
}
