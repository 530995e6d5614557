import assert from 'node:assert/strict'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { request } from '#testing/http'
import { startServer } from '#testing/process'
import { leasePort } from '../../scripts/runner/ports.ts'

async function start(t, env) {
  const { port, release } = await leasePort()
  t.after(release)
  const entry = new URL('./short.ts', import.meta.url)
  return startServer(t, entry, { env: { PORT: `${port}`, ...env } })
}

test("a visit waits for another process's write", async (t) => {
  const { port, cwd } = await start(t)
  await request(port, '/a')
  using other = new DatabaseSync(join(cwd, 'visits.db'))
  other.exec('BEGIN IMMEDIATE')
  const visit = request(port, '/a')
  await setTimeout(50) // How long the other write takes.
  other.exec('ROLLBACK')
  assert.equal((await visit).text, '{"url":"/a","n":2}\n')
})
