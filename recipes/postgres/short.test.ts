import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Client } from 'pg'
import { request } from '#testing/http'
import { needsPostgres, startPostgres } from '#testing/postgres'
import { startShort } from '#testing/process'

// On a signal, the server's timers run a hundred times as fast.
const hurry = `data:text/javascript,
  const real = setTimeout
  process.on('SIGUSR2', () => {
    globalThis.setTimeout = (run, ms) => real(run, ms / 100)
    console.log('Hurrying')
  })`

test('a query that stalls gets an answer', needsPostgres, async (t) => {
  const { url } = await startPostgres(t)
  const { port, ...server } = await startShort(t, import.meta, {
    env: { DATABASE_URL: url },
    nodeArgs: ['--import', encodeURI(hurry)],
  })
  assert.equal((await request(port, '/a')).text, 'Visit 1 to /a\n')
  const other = await new Client(url).on('error', () => {}).connect()
  await other.query('BEGIN; LOCK hits')
  server.child.kill('SIGUSR2')
  await server.printed(/Hurrying/)
  assert.equal((await request(port, '/a')).status, 500)
  await other.end()
})
