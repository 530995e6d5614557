import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { request, serve } from '#testing/http'
import { startProcess } from '#testing/process'

test('a call that stalls gets the client a 502', async (t) => {
  const source = readFileSync(new URL('./short.ts', import.meta.url), 'utf8')
  const stalling = source.replace('? 300', '? 600_000').replace('5000', '20')
  const { server, port } = await serve(t, () => {})
  await once(server.close(), 'close')
  const args = ['--input-type=module-typescript', '-e', stalling]
  const env = { PORT: String(port) }
  await startProcess(t, process.execPath, args, { env }).printed(/Listening/)
  assert.equal((await request(port)).status, 502)
})
