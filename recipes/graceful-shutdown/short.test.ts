import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { freePort, open } from '#testing/http'
import { startProcess } from '#testing/process'

test('the database outlasts an order whose client has left', async (t) => {
  const source = readFileSync(new URL('./short.ts', import.meta.url), 'utf8')
  const loud = source.replace('(500)', "(500).then(() => console.log('Saved'))")
  const port = await freePort(t)
  const args = ['--input-type=module-typescript', '-e', loud]
  const env = { PORT: String(port) }
  const app = startProcess(t, process.execPath, args, { env })
  await app.printed(/Listening/)
  const order = await open(port, '/order')
  order.destroy()
  app.child.kill('SIGTERM')
  assert.deepEqual(await app.exited, [0, null])
  assert.match(app.output(), /Saved[\s\S]*Close your database/)
})
