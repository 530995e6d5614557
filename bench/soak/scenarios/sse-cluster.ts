import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import pLimit from 'p-limit'
import { createClient } from 'redis'
import { type Address, endless, get, post } from '../calls.ts'
import type { Client } from '../clients.ts'
import { hear } from '../events.ts'
import { expectAnswer } from '../exchanges.ts'
import { promptly, refuses } from '../limits.ts'
import type { Exchange, Limit, Scenario, Stage } from '../scenario.ts'

const path = '/events'
const resetText = 'Missed events are no longer known'

async function publish(client: Client, to: Address): Promise<string> {
  const text = randomUUID().repeat(10)
  await expectAnswer(client, { ...post(path, text), to }, '204')
  return text
}

/** On a swamped machine, over 1,000 events can pass while a client is away. */
async function expectForgotten(env: Stage['env'], id: string): Promise<void> {
  const key = `${env.REDIS_PREFIX}events`
  const redis = await createClient({ url: env.REDIS_URL }).connect()
  try {
    assert.equal(await redis.xLen(key), 1001, 'A reset, though the history is not full')
    assert.deepEqual(await redis.xRange(key, id, id), [], 'A reset, though the id is known')
  } finally {
    redis.destroy()
  }
}

/**
 * Hears on `here` what is published on `there`. It then misses an event, and must get that one by
 * resuming on `there`, with nothing twice.
 */
function failsOver(here: Address, there: Address, env: Stage['env']): Exchange {
  return {
    call: { path, to: here },
    async check(client) {
      const stream = await client.open({ path, to: here })
      const first = await hear(client, stream, await publish(client, there), resetText)
      assert.notEqual(first.at(-1)?.event, 'reset', 'A connected client lost events')
      const missed = await publish(client, here)
      const lastId = first.at(-1)?.id ?? ''
      const resumed = await client.open({ ...get(path, { 'Last-Event-ID': lastId }), to: there })
      const second = await hear(client, resumed, missed, resetText)
      const ids = [...first, ...second].map(({ id }) => id)
      assert.equal(new Set(ids).size, ids.length, 'An event came twice')
      if (second.at(-1)?.event === 'reset') await expectForgotten(env, lastId)
    },
  }
}

const outrun: Limit = {
  name: 'a return after 1,001 events',
  async exceed(client) {
    const stream = await client.open(get(path))
    const heard = await hear(client, stream, await publish(client, client.address))
    await pLimit(8).map(Array.from({ length: 1001 }), () => publish(client, client.address))
    return promptly('reset', async () => {
      const resumed = await client.open(get(path, { 'Last-Event-ID': heard.at(-1)?.id ?? '' }))
      return (await hear(client, resumed, resetText))[0]?.event
    })
  },
}

export const scenario: Scenario = {
  programs: [{}, { env: { PORT: '0' } }],
  async plan({ client, program, env }) {
    const [one, other] = [program(0).address, program(1).address]
    const exchanges = [failsOver(one, other, env), failsOver(other, one, env)]
    // Each instance has opened both of its connections to Redis once it has passed an event on.
    for (const { check } of exchanges) await check(client)
    return {
      exchanges,
      abandoned: [post(path, 'x'.repeat(4000))],
      limits: [refuses('an endless event', endless(post(path)), 413), outrun],
    }
  },
}
