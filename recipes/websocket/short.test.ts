import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { WebSocket } from 'ws'
import { startServer } from '#testing/process'
import { leasePort } from '../../scripts/runner/ports.ts'

test('a client that stops reading is dropped, not buffered for', async (t) => {
  const { port, release } = await leasePort()
  t.after(release)
  const entry = new URL('./short.ts', import.meta.url)
  await startServer(t, entry, { env: { PORT: port } })
  async function join() {
    const client = new WebSocket(`ws://127.0.0.1:${port}`)
    t.after(() => client.terminate())
    await once(client, 'open')
    return client
  }
  const [talker, stalled] = [await join(), await join()]
  stalled.pause()
  // 16 MB, which is more than the system's buffers hold.
  for (let sent = 0; sent < 4000; sent++) {
    talker.send('x'.repeat(4000))
    await once(talker, 'message')
  }
  talker.send('last')
  const outcome = new Promise((resolve) => {
    stalled.on('close', () => resolve('dropped'))
    stalled.on('message', (data) => data.length === 4 && resolve('kept'))
  })
  stalled.resume()
  assert.equal(await outcome, 'dropped')
})
