import assert from 'node:assert/strict'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { request } from '#testing/http'
import { startShort } from '#testing/process'

test("a visit waits for another process's write", async (t) => {
  const { port, cwd } = await startShort(t, import.meta)
  await request(port, '/a')
  using other = new DatabaseSync(join(cwd, 'visits.db'))
  other.exec('BEGIN IMMEDIATE')
  const visit = request(port, '/a')
  await setTimeout(50) // How long the other write takes.
  other.exec('ROLLBACK')
  assert.equal((await visit).text, '{"url":"/a","n":2}\n')
})
