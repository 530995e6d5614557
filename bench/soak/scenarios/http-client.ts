import { get, post } from '../calls.ts'
import { answersOrGivesUp, expectAnswer } from '../exchanges.ts'
import { promptly } from '../limits.ts'
import type { Scenario } from '../scenario.ts'

const limit = { deadlineMs: 10_000, late: [/^504 /] }

export const scenario: Scenario = {
  plan: ({ client }) => ({
    exchanges: [
      // The upstream counts everyone's calls together, so all three tries may be unlucky.
      answersOrGivesUp(get('/flaky'), /^200 The upstream said (200|503)$/, limit),
      answersOrGivesUp(post('/payments'), '200 The upstream said 503', limit),
      answersOrGivesUp(get('/closed'), '200 The upstream said 503', limit),
    ],
    // These leave during a pause between tries, and during a large body.
    abandoned: [get('/busy'), get('/reports')],
    limits: [
      {
        name: 'a Retry-After of an hour',
        exceed: (client) =>
          promptly('The upstream said 503', async () =>
            String((await client.send(get('/closed'))).body).trim(),
          ),
      },
    ],
    async audit() {
      await expectAnswer(client, get('/flaky'), '200 The upstream said 200')
      await expectAnswer(client, get('/reports'), /^200 10 calls used [12] connections$/)
    },
  }),
}
