import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { chownSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { CookbookError, messageOf } from '../core/text/errors.ts'
import { leasePort } from './ports.ts'
import type { ProcessGroup } from './process-group.ts'
import { findPostgres, requirePrograms } from './requirements.ts'
import { makeScratch, removeScratch } from './scratch.ts'
import { type Provider, startService } from './service.ts'

// PostgreSQL refuses to run as root, so root runs it as nobody.
const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined

export const providePostgres: Provider = async (cleanups) => {
  const own = process.env.DATABASE_URL
  if (own) return { DATABASE_URL: await inNewSchema(own, cleanups) }
  return { DATABASE_URL: (await startPostgres(cleanups)).url }
}

export interface PrivatePostgres {
  url: string
  /** Ends every connection, and keeps the data for `start`. */
  stop(): Promise<void>
  start(): Promise<void>
}

export async function startPostgres(cleanups: AsyncDisposableStack): Promise<PrivatePostgres> {
  requirePrograms('postgres')
  const postgres = findPostgres() as string
  const { port } = cleanups.adopt(await leasePort(), ({ release }) => release())
  // Root's own TMPDIR may be closed to that user.
  const cwd = cleanups.adopt(makeScratch(user && '/tmp'), removeScratch)
  // Whoever can log in can run programs, so others on this machine must not.
  const password = randomBytes(16).toString('hex')
  writeFileSync(join(cwd, 'password'), password, { mode: 0o644 })
  if (user) chownSync(cwd, user.uid, user.gid)
  const flags = '-D data -U cookbook -A password --pwfile=password -E UTF8 --no-locale --no-sync'
  await promisify(execFile)(join(dirname(postgres), 'initdb'), flags.split(' '), {
    cwd,
    ...user,
  }).catch((error) => {
    throw new CookbookError(`initdb failed: ${String(error.stderr).trim() || messageOf(error)}`)
  })

  const settings = ['unix_socket_directories=', 'fsync=off', 'dynamic_shared_memory_type=mmap']
  const command = [
    postgres,
    '-D',
    'data',
    '-h',
    '127.0.0.1',
    '-p',
    `${port}`,
    ...settings.map((text) => `--${text}`),
  ]
  let running: ProcessGroup | undefined
  async function start(): Promise<void> {
    running = await startService(command, /ready to accept/, { cwd, ...(user && { user }) })
  }
  async function stop(): Promise<void> {
    // Killed outright, it would leave a segment of shared memory behind.
    running?.signal('SIGINT')
    await running?.until(() => false, 5000)
    await running?.kill()
  }
  await start()
  cleanups.defer(stop)
  return { url: `postgres://cookbook:${password}@127.0.0.1:${port}/postgres`, start, stop }
}

/** The reader's own tables are out of a recipe's sight: it gets a schema that is dropped afterwards. */
async function inNewSchema(url: string, cleanups: AsyncDisposableStack): Promise<string> {
  const schema = `cookbook_${randomBytes(6).toString('hex')}`
  await queryOnce(url, `create schema ${schema}`).catch((error) => {
    throw new CookbookError(
      `The PostgreSQL at DATABASE_URL failed: ${messageOf(error)}. Unset DATABASE_URL to use a private one.`,
    )
  })
  cleanups.defer(() => queryOnce(url, `drop schema ${schema} cascade`))
  const scoped = new URL(url)
  const options = scoped.searchParams.get('options') ?? ''
  scoped.searchParams.set('options', `${options} -c search_path=${schema}`.trim())
  return scoped.href
}

export async function queryOnce(connectionString: string, sql: string): Promise<void> {
  const { Client } = await import('pg')
  const client = new Client({ connectionString, connectionTimeoutMillis: 3000 }).on(
    'error',
    () => {},
  )
  await client.connect()
  await client.query(sql).finally(() => client.end())
}
