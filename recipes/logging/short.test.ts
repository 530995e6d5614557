import { test } from 'node:test'
import { openSocket } from '#testing/http'
import { startShort } from '#testing/process'

test('a request that was never answered is not logged as a 200', async (t) => {
  const { port, printed } = await startShort(t, import.meta)
  const socket = await openSocket(t, port)
  socket.end('GET /stuck HTTP/1.1\r\nHost: a\r\n\r\n')
  const [, status] = await printed(/"path":"\/stuck","status":(\d+)/)
  t.assert.equal(status, '499')
})
