import assert from 'node:assert/strict'
import { type Call, endless, get, post } from '../calls.ts'
import { answers } from '../exchanges.ts'
import { promptly, refuses } from '../limits.ts'
import type { Scenario } from '../scenario.ts'

const json = { 'Content-Type': 'application/json' }
const transfer = (from: string, to: string): Call =>
  post('/transfers', JSON.stringify({ from, to, amount: 1 }), json)
// The pool has two connections, so under load some requests wait too long.
const full = /^503 .*The database is busy or down/
/** What server.ts allows a query. */
const statementMs = 4000

export const scenario: Scenario = {
  plan: ({ client }) => ({
    exchanges: [
      answers(transfer('ann', 'bob'), /^(200|409) /, full),
      answers(transfer('bob', 'ann'), /^(200|409) /, full),
      // This fails after it has taken the sender's coin, which must come back.
      answers(transfer('ann', 'nobody'), /^409 /, full),
      answers(get('/accounts'), /^200 \[\{"name":"ann"/, full),
    ],
    limits: [
      refuses('an endless body', endless(post('/transfers', '', json)), 413),
      {
        name: 'a query that takes a minute',
        exceed: () =>
          promptly(503, async () => (await client.send(get('/report'))).status, statementMs),
      },
    ],
    async audit() {
      const [ann, bob] = JSON.parse(String((await client.send(get('/accounts'))).body))
      assert.equal(ann.balance + bob.balance, 200, 'The accounts do not hold their 200 coins')
    },
  }),
}
