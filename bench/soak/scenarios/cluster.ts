import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { get } from '../calls.ts'
import { answers, expectAnswer } from '../exchanges.ts'
import type { Scenario } from '../scenario.ts'

const visit = /^200 Worker \d+ has had \d+/
const bySecondPair = /^200 Worker [34] /

export const scenario: Scenario = {
  plan: ({ client, folder, program }) => ({
    exchanges: [answers(get('/'), visit)],
    async finale() {
      process.kill(Number(readFileSync(join(folder, 'primary.pid'), 'utf8')), 'SIGHUP')
      let answered = 0
      // Ten answers in a row from the new workers, within a bound.
      for (let run = 0; run < 10; answered++) {
        assert.ok(answered < 100_000, 'The old workers were not replaced')
        const { status, body } = await expectAnswer(client, get('/'), visit)
        run = bySecondPair.test(`${status} ${body}`) ? run + 1 : 0
      }
      assert.equal(await program(0).stop('SIGTERM'), 0, 'SIGTERM did not end in exit code 0')
      return `a restart under ${answered} requests, all answered; then exit code 0`
    },
  }),
}
