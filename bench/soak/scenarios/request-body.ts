import { endless, post } from '../calls.ts'
import { answers } from '../exchanges.ts'
import { refuses } from '../limits.ts'
import type { Scenario } from '../scenario.ts'

const euros = '€'.repeat(33_000)

export const scenario: Scenario = {
  plan: () => ({
    exchanges: [
      answers(post('/', 'Zoë'), '200 You sent Zoë'),
      answers(post('/', euros), `200 You sent ${euros}`),
      answers(post('/', Buffer.from('Zoë', 'latin1')), '400 The body is not valid UTF-8'),
      answers(post('/', 'x'.repeat(100_001)), '413 The limit is 100000 bytes'),
    ],
    limits: [refuses('an endless body', endless(post('/')), 413)],
  }),
}
