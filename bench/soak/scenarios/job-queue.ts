import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import pLimit from 'p-limit'
import { type Call, endless, get, post } from '../calls.ts'
import type { Client } from '../clients.ts'
import { answers, eventually, expectAnswer } from '../exchanges.ts'
import { refusal, refuses } from '../limits.ts'
import type { Scenario } from '../scenario.ts'

const json = { 'Content-Type': 'application/json' }
const enqueue = (order: number, to = 'ann@shop.example'): Call =>
  post('/jobs', JSON.stringify({ order, to }), json)

/** Queues a job, and polls until it has this status. */
async function runs(client: Client, call: Call, status: object): Promise<void> {
  const { headers } = await expectAnswer(client, call, /^202 /)
  await eventually(() =>
    expectAnswer(client, get(String(headers.location)), `200 ${JSON.stringify(status)}`),
  )
}

export const scenario: Scenario = {
  programs: [{}, { entry: 'worker.ts', listens: false, env: { CONCURRENCY: '8' } }],
  async plan({ client, folder, program }) {
    let orders = 1
    async function sendsOneReceipt(client: Client): Promise<void> {
      const order = ++orders
      await runs(client, enqueue(order), {
        state: 'completed',
        runs: 1,
        result: `Order ${order} has its receipt`,
      })
      const mail = await readFile(join(folder, `outbox/receipt-${order}.txt`), 'utf8')
      assert.equal(mail, `To: ann@shop.example\n\nThank you for order ${order}.\n`)
    }
    // The worker has opened all of its connections once it has done a job.
    await sendsOneReceipt(client)
    const undeliverable = enqueue(1, 'ann@shop.invalid')
    return {
      exchanges: [
        { call: enqueue(1), check: sendsOneReceipt },
        {
          call: undeliverable,
          check: (client) => runs(client, undeliverable, { state: 'failed', runs: 1 }),
        },
        answers(get(`/jobs/${randomUUID()}`), /^404 .*No such job/),
      ],
      limits: [refuses('an endless body', endless(post('/jobs', '', json)), 413)],
      audit: () => sendsOneReceipt(client),
      async finale() {
        assert.equal(await program(1).stop('SIGTERM'), 0, 'The worker did not stop cleanly')
        await pLimit(8).map(Array.from({ length: 10_000 }), () =>
          expectAnswer(client, enqueue(1), /^202 /),
        )
        return `a 10,001st waiting job: ${await refusal(client, enqueue(1), 503)}`
      },
    }
  },
}
