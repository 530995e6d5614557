import { get } from '../calls.ts'
import { answers, beginsWith, expectAnswer, isCut } from '../exchanges.ts'
import type { Scenario } from '../scenario.ts'

export const scenario: Scenario = {
  plan: ({ client }) => ({
    exchanges: [
      beginsWith(get('/orders.csv'), '\uFEFFid,item\r\n1,Green tea\r\n'),
      beginsWith(get('/answer'), 'Token 1\n'),
      answers(get('/reviews.csv'), /^200 .*\r\nZoë,.*\r\nBob,'=1\+1,-2\.50,'9007199254740993$/),
      answers(get('/fails-at-once.csv'), '500 Internal Server Error'),
      isCut(get('/fails-later.csv')),
    ],
    audit: () => expectAnswer(client, get('/orders.csv'), /\n1000000,Green tea$/),
  }),
}
