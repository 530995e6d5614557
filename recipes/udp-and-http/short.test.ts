import assert from 'node:assert/strict'
import { createSocket } from 'node:dgram'
import { test } from 'node:test'
import { request } from '#testing/http'
import { startServer } from '#testing/process'
import { leasePort } from '../../scripts/runner/ports.ts'

async function start(t, env) {
  const { port, release } = await leasePort()
  t.after(release)
  const entry = new URL('./short.ts', import.meta.url)
  return startServer(t, entry, { env: { PORT: `${port}`, ...env } })
}

test('every line of a datagram counts', async (t) => {
  const udp = await leasePort()
  t.after(udp.release)
  const { port } = await start(t, { UDP_PORT: `${udp.port}` })
  const socket = createSocket('udp4')
  t.after(() => socket.close())
  for (const data of [
    'signups:1|c\n',
    'signups:2|c\nsignups:4|c',
    'logins:1|c',
  ]) {
    await new Promise((sent) => socket.send(data, udp.port, '127.0.0.1', sent))
  }
  let totals = {}
  while (!totals.logins) totals = JSON.parse((await request(port)).text)
  assert.equal(totals.signups, 7)
})
