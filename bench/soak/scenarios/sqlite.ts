import assert from 'node:assert/strict'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { type Address, type Call, endless, get, post, put } from '../calls.ts'
import { answers, expectAnswer } from '../exchanges.ts'
import { refusal, refuses } from '../limits.ts'
import type { Exchange, Scenario } from '../scenario.ts'

const json = { 'Content-Type': 'application/json' }
const locked = /^503 .*The database is busy/
const transfer = (from: string, to: string, amount: number): Call =>
  post('/transfers', JSON.stringify({ from, to, amount }), json)

export const scenario: Scenario = {
  // Two processes write to one file.
  programs: [{}, { env: { PORT: '0' } }],
  async plan({ client, folder, program }) {
    const second = program(1).address
    for (const name of ['ann', 'bob', 'cy', 'di'])
      await expectAnswer(client, put(`/accounts/${name}`), /^200 /)

    // Only the checks move coins between cy and di, so their successes can be counted.
    let confirmed = 0
    const moves = (from: string, to: string, server: Address): Exchange => ({
      call: {
        ...(from === 'cy' ? transfer('ann', 'bob', 1) : transfer('bob', 'ann', 1)),
        to: server,
      },
      async check(client) {
        const paid = RegExp(`^200 \\{"name":"${from}","balance":\\d+\\}$`)
        const call = { ...transfer(from, to, 1), to: server }
        const { status } = await expectAnswer(client, call, paid, /^409 .*has too little/, locked)
        if (status === 200) confirmed++
      },
    })
    const openFile = (): DatabaseSync =>
      new DatabaseSync(join(folder, 'bank.db'), { timeout: 5000 })

    return {
      exchanges: [
        moves('cy', 'di', client.address),
        moves('di', 'cy', second),
        // This fails after it has taken the sender's coin, which must come back.
        answers(transfer('cy', 'nobody', 1), /^409 /, locked),
        answers(get('/accounts/ann'), /^200 \{"name":"ann","balance":\d+\}$/),
      ],
      limits: [
        refuses('an endless body', endless(post('/transfers', '', json)), 413),
        refuses('a name of 101 characters', put(`/accounts/${'x'.repeat(101)}`), 400),
        {
          name: 'a write lock that is never given up',
          async exceed(client) {
            using db = openFile()
            db.exec('BEGIN IMMEDIATE')
            return await refusal(client, transfer('ann', 'bob', 1), 503)
          },
        },
      ],
      async audit() {
        using db = openFile()
        const books = db.prepare(`SELECT
          (SELECT sum(balance) FROM accounts) AS coins,
          (SELECT count(*) FROM transfers WHERE sender IN ('cy', 'di')) AS recorded`)
        const { coins, recorded } = books.get() ?? {}
        assert.equal(coins, 400, `The accounts hold ${coins} of their 400 coins`)
        assert.equal(recorded, confirmed, `${recorded} transfers are recorded, of ${confirmed}`)
      },
    }
  },
}
