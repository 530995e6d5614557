import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { open, request, serve } from '#testing/http'
import { Channels } from './channels.ts'

async function start(t, options) {
  const channels = new Channels(options)
  t.after(() => channels.close())
  const { port, server } = await serve(t, (req, res) =>
    channels.subscribe(req.url.slice(1), req, res),
  )
  const listen = (user, id) =>
    open(port, `/${user}`, { headers: id ? { 'Last-Event-ID': id } : {} })

  /** Connects and leaves. Resolves with the id that the client was given. */
  async function visit(user) {
    const arrived = once(server, 'request')
    const client = await listen(user)
    const [[, res], [chunk]] = [await arrived, await once(client, 'data')]
    client.destroy()
    await once(res, 'close')
    return /^id: (.+)/.exec(chunk)[1]
  }
  async function shrinksTo(size) {
    while (channels.size > size) await setTimeout(5)
  }
  return { channels, port, listen, visit, shrinksTo }
}

test("a user gets no other's event, live or replayed", async (t) => {
  const { channels, listen, visit } = await start(t)
  const annsId = await visit('ann')
  channels.publish('ann', 'secret')
  const bob = await listen('bob', annsId)
  channels.publish('ann', 'secret')
  channels.publish('bob', 'his', { event: 'note' })
  channels.close()
  const received = await text(bob)
  assert.match(received, /event: reset\n.*event: note\ndata: his\n\n$/s)
  assert.doesNotMatch(received, /secret/)
})

test('the only client of a channel gets what it missed', async (t) => {
  const { channels, listen, visit } = await start(t)
  const id = await visit('ann')
  channels.publish('ann', 'missed')
  const ann = await listen('ann', id)
  channels.close()
  assert.match(await text(ann), /^id: \S+\ndata: missed\n\n$/)
})

test('an empty channel goes, and a late client is told so', async (t) => {
  const { channels, port, listen, visit, shrinksTo } = await start(t, {
    keepMs: 10,
  })
  const staying = await listen('bob')
  const id = await visit('ann')
  await request(port, '/cy', { method: 'HEAD' })
  await shrinksTo(1)
  assert.equal(channels.publish('ann', 'lost'), true)
  assert.equal(channels.size, 1)
  const late = await listen('ann', id)
  channels.publish('bob', 'still here')
  channels.close()
  assert.match(await text(late), /event: reset/)
  assert.match(await text(staying), /still here/)
})

test('publishing does not keep an empty channel', async (t) => {
  const { channels, visit } = await start(t, { keepMs: 50 })
  await visit('ann')
  while (channels.size > 0) await setTimeout(1, channels.publish('ann', 'x'))
})

test("end stops one user's streams, and they may come back", async (t) => {
  const { channels, listen, visit } = await start(t, { keepMs: 10 })
  const bob = await listen('bob')
  const id = await visit('ann')
  const before = await listen('ann')
  channels.end('ann')
  await text(before)
  const after = await listen('ann', id)
  await setTimeout(30) // The old channel's timer must not end the new one.
  for (const user of ['ann', 'bob']) channels.publish(user, 'live')
  channels.close()
  assert.match(await text(after), /event: reset.*data: live/s)
  assert.match(await text(bob), /data: live/)
})

test('after close, nothing is kept and browsers may retry', async (t) => {
  const { channels, port } = await start(t)
  channels.close()
  const { status, text } = await request(port, '/ann')
  assert.deepEqual([status, text, channels.size], [200, '', 0])
  assert.equal(channels.publish('ann', 'late'), false)
})

test('bad options are refused at the start', () => {
  assert.throws(() => new Channels({ keepMs: 0 }), /keepMs/)
  assert.throws(() => new Channels({ history: -1 }), /history/)
})
