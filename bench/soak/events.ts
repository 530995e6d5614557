// Checks of event streams.
import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { createParser, type EventSourceMessage } from 'eventsource-parser'
import { get, gzipped, post } from './calls.ts'
import type { Client } from './clients.ts'
import { expectAnswer } from './exchanges.ts'
import type { Exchange } from './scenario.ts'

/** The events up to the first with one of these texts, after which the client leaves. */
export async function hear(
  client: Client,
  res: IncomingMessage,
  ...texts: string[]
): Promise<EventSourceMessage[]> {
  const events: EventSourceMessage[] = []
  const parser = createParser({ onEvent: (event) => events.push(event) })
  for await (const chunk of client.read(res.setEncoding('utf8'))) {
    const seen = events.length
    parser.feed(String(chunk))
    const last = events.slice(seen).findIndex(({ data }) => texts.includes(data))
    if (last >= 0) return events.slice(0, seen + last + 1)
  }
  assert.fail('The stream ended without the event.')
}

/** Subscribes, publishes, and must hear that event whole, with no id missed before it. */
export function hearsItself(path: string): Exchange {
  const call = get(path, gzipped)
  return {
    call,
    async check(client) {
      const text = randomUUID().repeat(10)
      const res = await client.open(call)
      await expectAnswer(client, post(path, text), '204')
      const ids = (await hear(client, res, text)).map(({ id }) => Number(id?.split(':')[1]))
      assert.ok(
        ids.every((id, index) => id === (ids[0] ?? 0) + index),
        `Heard the ids ${ids}`,
      )
    },
  }
}
