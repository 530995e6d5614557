// A private PostgreSQL that a test may stop and start again.
import { chownSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Client } from 'pg'
import { inCi } from '../scripts/commands/command.ts'
import { startPostgres as startPrivate } from '../scripts/runner/postgres.ts'
import { troubleWith } from '../scripts/runner/requirements.ts'

/** Options for `test` or `describe`. In CI nothing is skipped, so `startPostgres` fails instead. */
export const needsPostgres = { skip: !inCi() && (troubleWith('postgres') ?? false) }

/** Resolves with `url`, `stop` and `start`. It runs until the test ends. */
export function startPostgres(t) {
  // By hand, since these tests also run on Node 22, which has no AsyncDisposableStack.
  const undo = []
  t.after(async () => {
    for (const step of undo.reverse()) await step()
  })
  const defer = (step) => undo.push(step)
  return startPrivate({ defer, adopt: (value, step) => defer(() => step(value)) && value })
}

/** Restarts a database from `startPostgres` so that it takes only TLS, with this key and certificate. */
export async function requireTls(database, { key, cert }) {
  const client = await new Client(database.url).connect()
  const [{ data_directory: folder }] = (await client.query('SHOW data_directory')).rows
  await client.end()
  await database.stop()
  const { uid, gid } = statSync(folder)
  for (const [name, text] of Object.entries({
    'server.key': key,
    'server.crt': cert,
    'postgresql.auto.conf': 'ssl = on\n',
    'pg_hba.conf': 'hostssl all all 127.0.0.1/32 password\n',
  })) {
    writeFileSync(join(folder, name), text, { mode: 0o600 })
    chownSync(join(folder, name), uid, gid)
  }
  await database.start()
}
